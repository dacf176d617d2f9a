package io.meanmesh.agent.node;

/**
 * Who a node is.
 *
 * @param zone empty if it is in none
 */
public record Identity(String name, String zone) {}
