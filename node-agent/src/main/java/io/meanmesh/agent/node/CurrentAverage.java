package io.meanmesh.agent.node;

import io.meanmesh.averaging.frame.NodeSet;

/**
 * A node's newest estimate of one sample. Times are nanoseconds on the agent's monotonic clock.
 *
 * @param value NaN if the node has no sound answer, or if the contributors' readings have no such aggregate
 * @param nodes under a live plan, the contributors by their numbers; else empty
 * @param holder the name of the node that has a minimum or maximum; empty if none is known
 * @param reading the node's own, of the same sample; NaN if it has none
 * @param tick of the sample
 * @param sampledAt when the sample was due
 * @param lifetime how long after that a newer estimate is overdue
 */
public record CurrentAverage(
        double value,
        int contributors,
        NodeSet nodes,
        String holder,
        double reading,
        long tick,
        long sampledAt,
        long lifetime) {
    /** The node's plan has ended, or it has lost a link that it needs. */
    public static final CurrentAverage NONE = new CurrentAverage(Double.NaN, 0, NodeSet.EMPTY, Double.NaN, 0, 0, 0);

    /** Of a quantity that names no node. */
    public CurrentAverage(
            double value, int contributors, NodeSet nodes, double reading, long tick, long sampledAt, long lifetime) {
        this(value, contributors, nodes, "", reading, tick, sampledAt, lifetime);
    }
}
