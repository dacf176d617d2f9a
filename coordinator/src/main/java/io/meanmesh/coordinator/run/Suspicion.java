package io.meanmesh.coordinator.run;

/**
 * What a node's levels of one sensed quantity have been found to be. It outlasts the coordinator, as the next level may
 * be 512 samples away.
 *
 * @param level the node's own
 * @param median of the levels that it was compared with
 * @param limit how far from that a level was an outlier
 */
public record Suspicion(boolean outlier, boolean stuck, double level, double median, double limit) {}
