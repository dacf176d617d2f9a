package io.meanmesh.datasets;

/** A named node's coordinates, in metres. */
public record Position(String name, double x, double y) {}
