package io.meanmesh.datasets;

/** Where a node stands, in metres. */
public record Position(String name, double x, double y) {}
