package io.meanmesh.datasets.shape;

/**
 * A reason to think that a file is not read as its owner means it.
 *
 * @param node whom it concerns; empty for the file as a whole
 * @param text what was seen, and what to do
 */
public record Doubt(String node, String text) {}
