package io.meanmesh.averaging.live;

import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.signal.Vectors;
import java.util.Arrays;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Each node keeps its parent's belief of its subtree's mean within a band. The root does the same with the average, and
 * its corrections go down the tree unchanged.
 *
 * <p>The constants are from a search on indoor temperatures, air quality and made-up signals; the minimum is flat.
 * Error bands in a tree are from Olston, Jiang and Widom (2003), and Deligiannakis, Kotidis and Roussopoulos (2004).
 */
public final class LiveTree implements LiveProtocol {
    /** A subtree's band falls as this power of its size: its mean is steadier, and counts for more. */
    private static final double SIZE_EXPONENT = 0.7;

    /**
     * The root's band over a leaf's, times the square root of the number of nodes. Its corrections cross every edge.
     */
    static final double ROOT_BAND = 2.5;

    /**
     * If all errors add up in step, the first bands allow this many times the RMSE. An error is mostly under half of
     * its band.
     */
    static final double WORST_CASE = 1.6;

    /** Independent errors would let the bands widen by about the square root of the number of nodes. */
    private static final double WIDENING = 0.85;

    /** A small network may widen this much all the same, as few errors cannot add up to much more than they are. */
    private static final double MIN_WIDENING = 4;

    /** Errors that agree add up to the same in a network of any size. With more, they spoil 1,024 samples at once. */
    private static final double MAX_WIDENING = 10;

    /**
     * Under a bound, corrections of a subtree's mean are taken to be as frequent as this power of its size, for the
     * same band.
     */
    static final double ACTIVITY_EXPONENT = -0.25;

    @Override
    public String name() {
        return "live-tree";
    }

    @Override
    public boolean boundsError() {
        return true;
    }

    @Override
    public LiveRole start(LiveNode node) {
        return new TreeNode(node);
    }

    @Override
    public Tuning tune(int[] parents, Target target) {
        return tune(parents, node -> true, target);
    }

    /** The same, where only some nodes have weights, and the others join them. Each leaf has one. */
    public Tuning tune(int[] parents, IntPredicate hasWeight, Target target) {
        int[] sizes = new int[parents.length];
        for (int node = parents.length - 1; node >= 0; node--) {
            sizes[node] += hasWeight.test(node) ? 1 : 0;
            sizes[parents[node]] += node == 0 ? 0 : sizes[node];
        }
        return target instanceof Target.MaxError
                ? new Tuning(boundedBands(parents, sizes), 1, 1)
                : new Tuning(auditedBands(sizes), maxWidening(sizes[0]), 1);
    }

    static double maxWidening(int nodes) {
        return Math.max(MIN_WIDENING, Math.min(MAX_WIDENING, WIDENING * Math.sqrt(nodes)));
    }

    private static double[] auditedBands(int[] sizes) {
        int nodes = sizes[0];
        double[] bands = new double[sizes.length];
        double worst = 0;
        for (int node = 0; node < sizes.length; node++) {
            bands[node] = node == 0 ? ROOT_BAND / Math.sqrt(nodes) : StrictMath.pow(sizes[node], -SIZE_EXPONENT);
            worst += bands[node] * sizes[node] / nodes;
        }
        return Vectors.scaled(bands, WORST_CASE / worst);
    }

    /**
     * Bands that sum to 1 along every path from a leaf to the root. A weighted mean is never further off than its worst
     * term, so the bound holds whichever readings are missing. The split minimizes the sum of activity / band.
     */
    private static double[] boundedBands(int[] parents, int[] sizes) {
        int nodes = parents.length;
        double[] costBelow = new double[nodes];
        double[] shares = new double[nodes];
        for (int node = nodes - 1; node >= 0; node--) {
            double own = Math.sqrt(StrictMath.pow(sizes[node], ACTIVITY_EXPONENT) * (node == 0 ? nodes : 1));
            double both = own + Math.sqrt(costBelow[node]);
            shares[node] = own / both;
            costBelow[parents[node]] += both * both;
        }
        double[] bands = new double[nodes];
        double[] left = new double[nodes];
        for (int node = 0; node < nodes; node++) {
            double allowance = node == 0 ? 1 : left[parents[node]];
            bands[node] = allowance * shares[node];
            left[node] = allowance - bands[node];
        }
        return bands;
    }

    private static final class TreeNode implements LiveRole {
        private final LiveNode node;
        private final Neighbour[] children;
        private final Belief subtree;
        private final Belief average;
        private double[] weights = {};
        private double[] mean = {};

        TreeNode(LiveNode node) {
            this.node = node;
            children = node.children().toArray(Neighbour[]::new);
            subtree = node.newBelief();
            Neighbour parent = node.parent();
            average = parent == null ? subtree : parent.heard();
            if (parent != null) {
                parent.share(subtree);
            }
            node.children().forEach(child -> child.share(average));
        }

        @Override
        public void update() {
            double[] readings = node.readings();
            double[] own = node.weights();
            if (mean.length == 0) {
                weights = new double[own.length];
                mean = new double[own.length];
            }
            for (int i = 0; i < mean.length; i++) {
                weights[i] = own[i];
                mean[i] = own[i] * readings[i];
            }
            for (Neighbour child : children) {
                Belief heard = child.heard();
                if (heard.known()) {
                    add(heard.values(), child.weights());
                }
            }
            // With no weight this is 0 / 0, and any belief will do.
            for (int i = 0; i < mean.length; i++) {
                mean[i] /= weights[i];
            }
            if (subtree.known() || node.children().stream().allMatch(TreeNode::isHeard)) {
                subtree.follow(mean, node.band());
            }
        }

        private void add(double[] heard, double[] below) {
            for (int i = 0; i < mean.length; i++) {
                weights[i] += below[i];
                mean[i] += below[i] * heard[i];
            }
        }

        /** Under a budget, a child may name its contributors before it can pay for their first value. */
        private static boolean isHeard(Neighbour child) {
            return child.heard().known() || Arrays.stream(child.weights()).allMatch(weight -> weight == 0);
        }

        /** A budget may be too small for the average ever to arrive. */
        @Override
        public double[] estimate() {
            return average.known() ? average.values() : mean;
        }

        @Override
        public Belief commonEstimate() {
            return average;
        }

        @Override
        public @Nullable Belief readingBelief() {
            return children.length == 0 && node.parent() != null ? subtree : null;
        }

        @Override
        public double[] errorShare() {
            double[] share = new double[mean.length];
            double[] believed = subtree.values();
            double[] total = node.totalWeights();
            for (int i = 0; i < share.length; i++) {
                share[i] = (believed[i] - mean[i]) * weights[i] / total[i];
            }
            return share;
        }
    }
}
