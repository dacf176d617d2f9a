package io.meanmesh.simulator;

import io.meanmesh.coordinator.run.BlockResult;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A block, with the truth that only a cluster in one process can know. Under a live plan it is a stretch.
 *
 * @param estimates for each node, empty for one that took no part; none at all if no node contributed. Under a live
 *     plan, NaN where a node had no sound answer.
 * @param truth the average of the contributors' readings; empty if there are none
 * @param ownTruths for nodes whose estimates had other contributors at some sample, as in a partition: the average of
 *     theirs
 * @param distortion of the members' estimates, against the truth; NaN if there are none
 * @param others the quantities after the first
 */
public record ScoredBlock(
        BlockResult result,
        List<double[]> estimates,
        double[] truth,
        Map<Integer, double[]> ownTruths,
        double distortion,
        List<ScoredBlock> others) {
    public ScoredBlock(BlockResult result, List<double[]> estimates, double[] truth, double distortion) {
        this(result, estimates, truth, Map.of(), distortion, List.of());
    }

    /** Joins the parts of a block. */
    static ScoredBlock of(BlockResult result, List<ScoredBlock> parts) {
        ScoredBlock first = parts.get(0);
        return new ScoredBlock(
                result,
                first.estimates,
                first.truth,
                first.ownTruths,
                first.distortion,
                parts.subList(1, parts.size()));
    }

    /** This one for the first quantity, and then the others. */
    public List<ScoredBlock> parts() {
        return Stream.concat(Stream.of(this), others.stream()).toList();
    }

    /** The mean square error of one node's estimates; NaN if it has none. */
    public double distortion(int node) {
        return errors(node).map(error -> error * error).average().orElse(Double.NaN);
    }

    /** The mean square error of the stored average; NaN if there is none. */
    public double averageDistortion() {
        double[] average = result.average();
        return average == null || truth.length == 0
                ? Double.NaN
                : IntStream.range(0, truth.length)
                        .mapToDouble(i -> average[i] - truth[i])
                        .filter(error -> !Double.isNaN(error))
                        .map(error -> error * error)
                        .average()
                        .orElse(Double.NaN);
    }

    /** Of any node at any sample; 0 if there are no estimates. */
    public double largestError() {
        double largest = 0;
        for (int node = 0; node < estimates.size(); node++) {
            double[] estimate = estimates.get(node);
            double[] own = ownTruths.getOrDefault(node, truth);
            for (int i = 0; i < estimate.length; i++) {
                double error = Math.abs(estimate[i] - own[i]);
                largest = error > largest ? error : largest;
            }
        }
        return largest;
    }

    private DoubleStream errors(int node) {
        double[] estimate = estimates.get(node);
        double[] own = ownTruths.getOrDefault(node, truth);
        return IntStream.range(0, estimate.length)
                .mapToDouble(i -> estimate[i] - own[i])
                .filter(error -> !Double.isNaN(error));
    }
}
