package io.meanmesh.averaging.theory;

import io.meanmesh.averaging.graph.Edge;
import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.signal.SplitMix;
import io.meanmesh.averaging.signal.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.DoubleStream;

/** Synchronous averaging, x ← x − γ L x, where L is the graph's Laplacian with Metropolis weights. */
public final class Consensus {
    /**
     * The step γ, as a share of the best one for exact copies. Coded copies lag, so the best one overshoots. From a
     * coarse search on white and smooth signals.
     */
    private static final double STEP_SHARE = 0.9;

    /**
     * In a run, the sketches' rounding keeps γ under about this over L's largest eigenvalue. Predictions use the same
     * cap, since exact vectors would allow longer steps.
     */
    private static final double MAX_STEP = 1.9;

    /** Steps of power iteration for L's largest eigenvalue, which is only needed roughly. */
    private static final int POWER_STEPS = 30;
    /** The length of the random signals on which steps are counted. */
    private static final int SAMPLES = 64;
    /** In edges times steps: about a second. */
    private static final long MAX_WORK = 1_000_000;

    private final Graph graph;
    private final List<Edge> edges;

    public Consensus(Graph graph) {
        this.graph = graph;
        edges = graph.edges();
    }

    /**
     * A little under the γ that leaves the least spread, xᵀLx / |Lx|². That is long while slow modes hold the spread,
     * and shortens as soon as neighbours start to swing past each other.
     *
     * @param x a vector for each node, or a sketch of it
     */
    public double gain(double[][] x) {
        double[][] lx = laplacianTimes(x);
        double xLx = 0;
        double lxSquared = 0;
        for (int node = 0; node < x.length; node++) {
            // The rows of Lx add up to 0, so any common origin will do, and a near one loses no digits to an offset.
            xLx += Vectors.dot(Vectors.minus(x[node], x[0]), lx[node]);
            lxSquared += Vectors.dot(lx[node], lx[node]);
        }
        return STEP_SHARE * (lxSquared > 0 && xLx > 0 ? xLx / lxSquared : 1);
    }

    /** The exact steps that take independent unit Gaussians to a distortion; empty if they are too many to count. */
    OptionalInt steps(double distortion, long seed) {
        if ((long) POWER_STEPS * edges.size() > MAX_WORK) {
            return OptionalInt.empty();
        }
        SplitMix random = new SplitMix(seed);
        double[][] x = new double[graph.size()][];
        Arrays.setAll(
                x,
                node -> DoubleStream.generate(random::nextGaussian)
                        .limit(SAMPLES)
                        .toArray());
        double[] mean = new double[SAMPLES];
        Arrays.stream(x).forEach(own -> Vectors.addInPlace(mean, 1.0 / x.length, own));
        double maxGain = MAX_STEP / largestEigenvalue(x);
        for (int steps = 0; (long) steps * edges.size() <= MAX_WORK; steps++) {
            if (Arrays.stream(x)
                            .mapToDouble(own -> Vectors.squaredDistance(own, mean))
                            .sum()
                    <= distortion * x.length * SAMPLES) {
                return OptionalInt.of(steps);
            }
            double[][] lx = laplacianTimes(x);
            double gain = Math.min(maxGain, gain(x));
            for (int node = 0; node < x.length; node++) {
                Vectors.addInPlace(x[node], -gain, lx[node]);
            }
        }
        return OptionalInt.empty();
    }

    /** L's largest eigenvalue, by power iteration. It is under 2, so the vectors need no scaling. */
    private double largestEigenvalue(double[][] start) {
        double[][] x = start;
        for (int step = 0; step < POWER_STEPS; step++) {
            x = laplacianTimes(x);
        }
        return Math.sqrt(power(laplacianTimes(x)) / power(x));
    }

    private static double power(double[][] x) {
        return Arrays.stream(x).mapToDouble(own -> Vectors.dot(own, own)).sum();
    }

    private double[][] laplacianTimes(double[][] x) {
        double[][] lx = new double[x.length][x[0].length];
        for (Edge edge : edges) {
            double weight = 1.0 / (1 + Math.max(graph.degree(edge.from()), graph.degree(edge.to())));
            double[] gap = Vectors.minus(x[edge.from()], x[edge.to()]);
            Vectors.addInPlace(lx[edge.from()], weight, gap);
            Vectors.addInPlace(lx[edge.to()], -weight, gap);
        }
        return lx;
    }
}
