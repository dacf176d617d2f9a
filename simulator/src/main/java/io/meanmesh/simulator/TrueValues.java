package io.meanmesh.simulator;

import io.meanmesh.averaging.aggregate.Aggregate;
import java.util.Arrays;
import java.util.function.IntFunction;

/** Works out what a cluster should have computed, from all nodes' readings. */
public final class TrueValues {
    private TrueValues() {}

    /**
     * The aggregate of each sample; NaN where a node has no reading, or if there are no nodes.
     *
     * @param weights by node
     */
    public static double[] of(
            Aggregate aggregate, int[] nodes, double[] weights, IntFunction<double[]> readings, int length) {
        double[] values = new double[length];
        double[][] blocks = Arrays.stream(nodes).mapToObj(readings).toArray(double[][]::new);
        double[] shares =
                Arrays.stream(nodes).mapToDouble(node -> weights[node]).toArray();
        double[] sample = new double[nodes.length];
        for (int i = 0; i < length; i++) {
            for (int node = 0; node < nodes.length; node++) {
                sample[node] = blocks[node][i];
            }
            values[i] = nodes.length == 0 ? Double.NaN : aggregate.exact(sample, shares);
        }
        return values;
    }
}
