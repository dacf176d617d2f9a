package io.meanmesh.averaging.graph;

/** Two neighbours. Where it matters, {@code from} sends first. */
public record Edge(int from, int to) {
    public Edge {
        if (from == to || from < 0 || to < 0) {
            throw new IllegalArgumentException("no such edge: " + from + "-" + to);
        }
    }
}
