package io.meanmesh.averaging.audit;

/**
 * A sketch as a node sends it to the coordinator.
 *
 * @param power for readings, their exact variance; for an error, its exact mean square; otherwise 0
 * @param smoothness for readings, their correlation from one sample to the next; otherwise 0
 */
public record CodedSketch(byte[] code, double power, double smoothness) {}
