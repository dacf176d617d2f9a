package io.meanmesh.agent;

/**
 * A node's newest estimate of one sample. Times are nanoseconds on the agent's monotonic clock.
 *
 * @param value NaN if the node has no sound answer
 * @param reading the node's own, of the same sample; NaN if it has none
 * @param sampledAt when the sample was due
 * @param lifetime how long after that a newer estimate is overdue
 */
public record CurrentAverage(double value, int contributors, double reading, long sampledAt, long lifetime) {
    /** The node's plan has ended, or it has lost a link that it needs. */
    static final CurrentAverage NONE = new CurrentAverage(Double.NaN, 0, Double.NaN, 0, 0);
}
