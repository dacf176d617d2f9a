package io.meanmesh.averaging.frame;

/**
 * How large a view is.
 *
 * @param nodeLimit all nodes' numbers are below this
 * @param height of the spanning tree
 */
public record ViewSize(int nodes, int nodeLimit, int height) {}
