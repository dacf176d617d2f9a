package io.meanmesh.averaging.aggregate;

import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Protocol;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.signal.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;

/**
 * The standard deviation over nodes. The protocol averages each node's squared distance from the mean. An error δ in
 * that variance is about δ / 2s in its root s, and never over δ / s, so the protocol's accuracy follows the size of s.
 */
record StandardDeviation() implements Aggregate {
    /** It is off by at most the mean's error plus its own protocol's, so each gets this share of the target. */
    private static final double SHARE = 0.5;

    @Override
    public String suffix() {
        return ".spread";
    }

    @Override
    public double exact(double[] readings, double[] weights) {
        double mean = new Mean().exact(readings, weights);
        double variance = 0;
        for (int node = 0; node < readings.length; node++) {
            variance += weights[node] * (readings[node] - mean) * (readings[node] - mean);
        }
        return Math.sqrt(variance);
    }

    @Override
    public List<Aggregate> needs() {
        return List.of(new Mean());
    }

    @Override
    public double[] prepare(double[] readings, List<double[]> needed) {
        double[] squares = Vectors.minus(readings, needed.get(0));
        Arrays.setAll(squares, i -> squares[i] * squares[i]);
        return squares;
    }

    @Override
    public double finish(double variance) {
        return Math.sqrt(Math.max(0, variance));
    }

    @Override
    public Target ownTarget(Target wanted) {
        return neededTarget(wanted);
    }

    @Override
    public Target neededTarget(Target wanted) {
        if (wanted instanceof Target.Distortion distortion) {
            return new Target.Distortion(SHARE * SHARE * distortion.meanSquare());
        }
        if (wanted instanceof Target.MaxError max) {
            return new Target.MaxError(SHARE * max.bound());
        }
        return wanted instanceof Target.Budget budget ? new Target.Budget(SHARE * budget.bitsPerSample()) : wanted;
    }

    @Override
    public double slope(double value, double error) {
        return 2 * Math.max(value, error);
    }

    @Override
    public double bandScale(Supplier<double[]> variances, Target target) {
        double error = target.accuracy();
        if (error == 0) {
            return 1;
        }
        double least = finish(
                Arrays.stream(variances.get()).filter(Double::isFinite).min().orElse(0));
        return Math.max(error, target instanceof Target.MaxError ? least : 2 * least - error);
    }

    @Override
    public AggregatePlanner planner(Protocol protocol, Graph graph, Method method, Target target) {
        return new DeviationPlanner(protocol, graph, method, target);
    }

    /** Its mean square is that of 1 / s. */
    @Override
    public double[] sizeSignal(double[] variances, double floor) {
        return Arrays.stream(variances)
                .map(variance -> 1 / Math.sqrt(Math.max(floor, variance)))
                .toArray();
    }

    @Override
    public boolean isDifference() {
        return true;
    }
}
