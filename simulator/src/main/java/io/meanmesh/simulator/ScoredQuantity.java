package io.meanmesh.simulator;

import io.meanmesh.averaging.aggregate.Aggregate;
import io.meanmesh.averaging.aggregate.Aggregates;
import io.meanmesh.coordinator.run.Accuracy;
import io.meanmesh.coordinator.run.QuantityResult;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * One quantity of a {@link ScoredBlock}.
 *
 * @param estimates for each node, empty for one that took no part; none at all if no node contributed. Under a live
 *     plan, NaN where a node had no sound answer.
 * @param truth the average of the contributors' readings; empty if there are none
 * @param ownTruths for nodes whose estimates had other contributors at some sample, as in a partition: the average of
 *     theirs
 * @param distortion of the members' estimates, against the truth; NaN if there are none
 */
public record ScoredQuantity(
        QuantityResult result,
        List<double[]> estimates,
        double[] truth,
        Map<Integer, double[]> ownTruths,
        double distortion,
        Aggregate aggregate) {
    /** Of which nothing is known beyond the result. */
    static ScoredQuantity unscored(QuantityResult result) {
        return new ScoredQuantity(result, List.of(), new double[0], Map.of(), Double.NaN, Aggregates.MEAN);
    }

    public Accuracy accuracy() {
        return new Accuracy(distortion, averageDistortion());
    }

    /** The mean square error of one node's estimates; NaN if it has none. */
    public double distortion(int node) {
        return errors(node).map(error -> error * error).average().orElse(Double.NaN);
    }

    /** The mean square error of the stored average; NaN if there is none. */
    private double averageDistortion() {
        double[] average = result.average();
        return average == null || truth.length == 0
                ? Double.NaN
                : IntStream.range(0, truth.length)
                        .mapToDouble(i -> aggregate.error(average[i], truth[i]))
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
                double error = Math.abs(aggregate.error(estimate[i], own[i]));
                largest = error > largest ? error : largest;
            }
        }
        return largest;
    }

    private DoubleStream errors(int node) {
        double[] estimate = estimates.get(node);
        double[] own = ownTruths.getOrDefault(node, truth);
        return IntStream.range(0, estimate.length)
                .mapToDouble(i -> aggregate.error(estimate[i], own[i]))
                .filter(error -> !Double.isNaN(error));
    }
}
