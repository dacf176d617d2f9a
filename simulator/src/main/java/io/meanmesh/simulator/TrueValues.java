package io.meanmesh.simulator;

import io.meanmesh.averaging.quantity.Statistic;
import io.meanmesh.averaging.signal.Vectors;
import java.util.Arrays;
import java.util.function.IntFunction;

/** Works out what a cluster should have computed, from all nodes' readings. */
public final class TrueValues {
    private TrueValues() {}

    /**
     * The statistic of each sample; NaN where a node has no reading, or if there are no nodes.
     *
     * @param weights by node
     */
    public static double[] of(
            Statistic statistic, int[] nodes, double[] weights, IntFunction<double[]> readings, int length) {
        double[] values = new double[length];
        Arrays.fill(
                values,
                nodes.length == 0
                        ? Double.NaN
                        : statistic == Statistic.MAX
                                ? Double.NEGATIVE_INFINITY
                                : statistic == Statistic.MIN ? Double.POSITIVE_INFINITY : 0);
        double[] mean = statistic == Statistic.SPREAD ? of(Statistic.MEAN, nodes, weights, readings, length) : values;
        for (int node : nodes) {
            double[] own = readings.apply(node);
            switch (statistic) {
                case MEAN -> Vectors.addInPlace(values, weights[node], own);
                case MIN -> Arrays.setAll(values, i -> Math.min(values[i], own[i]));
                case MAX -> Arrays.setAll(values, i -> Math.max(values[i], own[i]));
                case SPREAD ->
                    Arrays.setAll(values, i -> values[i] + weights[node] * (own[i] - mean[i]) * (own[i] - mean[i]));
            }
        }
        return statistic == Statistic.SPREAD
                ? Arrays.stream(values).map(Math::sqrt).toArray()
                : values;
    }
}
