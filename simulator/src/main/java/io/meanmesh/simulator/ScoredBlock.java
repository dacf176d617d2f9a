package io.meanmesh.simulator;

import io.meanmesh.coordinator.run.BlockResult;
import java.util.List;

/**
 * A block, with the truth that only a cluster in one process can know.
 *
 * @param estimates for each node, empty for one that took no part; none at all if no node contributed
 * @param truth the average of the contributors' readings; empty if there are none
 * @param distortion of the members' estimates, against the truth; NaN if there are none
 */
public record ScoredBlock(BlockResult result, List<double[]> estimates, double[] truth, double distortion) {}
