package io.meanmesh.simulator;

import io.meanmesh.coordinator.run.BlockResult;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * A block, with the truth that only a cluster in one process can know. Under a live plan it is a stretch.
 *
 * @param estimates for each node, empty for one that took no part; none at all if no node contributed. Under a live
 *     plan, NaN where a node had no sound answer.
 * @param truth the average of the contributors' readings; empty if there are none
 * @param distortion of the members' estimates, against the truth; NaN if there are none
 */
public record ScoredBlock(BlockResult result, List<double[]> estimates, double[] truth, double distortion) {
    /** The mean square error of one node's estimates; NaN if it has none. */
    public double distortion(int node) {
        return errors(estimates.get(node)).map(error -> error * error).average().orElse(Double.NaN);
    }

    /** Of any node at any sample; 0 if there are no estimates. */
    public double largestError() {
        double largest = 0;
        for (double[] estimate : estimates) {
            for (int i = 0; i < estimate.length; i++) {
                double error = Math.abs(estimate[i] - truth[i]);
                largest = error > largest ? error : largest;
            }
        }
        return largest;
    }

    private DoubleStream errors(double[] estimate) {
        return IntStream.range(0, estimate.length)
                .mapToDouble(i -> estimate[i] - truth[i])
                .filter(error -> !Double.isNaN(error));
    }
}
