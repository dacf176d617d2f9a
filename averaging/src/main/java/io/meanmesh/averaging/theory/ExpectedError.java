package io.meanmesh.averaging.theory;

import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.signal.Vectors;
import java.util.Arrays;
import java.util.function.DoublePredicate;
import java.util.stream.DoubleStream;

/**
 * The distortion that the paper's gossip leaves, averaged over all edge sequences. A round changes the covariance of
 * the nodes' errors by an affine map that does not depend on earlier edges, so the expected covariance follows an exact
 * recursion, and no sequences need be drawn.
 *
 * <p>Noise, here, is d / (1 − d): the error of an unbiased description as a share of its sender's power.
 */
abstract class ExpectedError {
    final int nodes;

    private ExpectedError(int nodes) {
        this.nodes = nodes;
    }

    /** For uniform Q, on two nodes or more. */
    static ExpectedError on(Graph graph) {
        return graph.isComplete()
                ? new Complete(graph.size())
                : new General(GossipMatrix.uniform(graph).laplacian());
    }

    /** The most rounds that one stable step may stand for. */
    abstract double maxStride();

    /** Multiplications for one {@link #change}. */
    abstract double work();

    /** The state before the first round, in rows. */
    abstract double[][] start();

    /** What one round adds to the state. */
    abstract void change(double[][] state, double noise, double[][] change);

    /** The sum of the nodes' mean square errors. */
    abstract double trace(double[][] state);

    /** Each node's probability of being in a round; a single number will do where all are alike. */
    abstract double[] probabilities();

    /**
     * The distortion after 0, 1, 2… strides of rounds, until there are maxValues or one passes the test. Strides of one
     * or two rounds are exact. Longer ones take the first two terms of the binomial series.
     */
    final double[] curve(double noise, int stride, int maxValues, DoublePredicate enough) {
        double[][] state = start();
        double[][] middle = new double[state.length][state[0].length];
        double[][] change = new double[state.length][state[0].length];
        double[] missed = Arrays.stream(probabilities())
                .map(probability -> StrictMath.pow(Math.max(0, 1 - probability), stride))
                .toArray();
        double[] neverPicked = Vectors.filled(missed.length, 1);
        // A node that was never in a round answers x/m, not x, and its error is smaller by this much.
        double saved = (nodes - 1.0) / nodes - Bounds.silent(nodes);
        double distortion = Bounds.silent(nodes);
        DoubleStream.Builder curve = DoubleStream.builder().add(distortion);
        for (int count = 1; count < maxValues && !enough.test(distortion); count++) {
            change(state, noise, change);
            if (stride > 1) {
                add(state, (stride - 1) / 2.0, change, middle);
                change(middle, noise, change);
            }
            add(state, stride, change, state);
            double silent = 0;
            for (int i = 0; i < neverPicked.length; i++) {
                // Flushed to 0 well before it turns subnormal, which is slow.
                neverPicked[i] = neverPicked[i] < 1e-100 ? 0 : neverPicked[i] * missed[i];
                silent += neverPicked[i];
            }
            distortion = trace(state) / nodes - saved * silent / neverPicked.length;
            curve.add(distortion);
        }
        return curve.build().toArray();
    }

    private static void add(double[][] base, double times, double[][] change, double[][] sum) {
        for (int row = 0; row < base.length; row++) {
            double[] from = base[row];
            double[] by = change[row];
            double[] to = sum[row];
            for (int i = 0; i < to.length; i++) {
                to[i] = from[i] + times * by[i];
            }
        }
    }

    /** By symmetry, the state is two numbers: the error in the estimates' spread, and the error in their mean. */
    private static final class Complete extends ExpectedError {
        Complete(int nodes) {
            super(nodes);
        }

        @Override
        double maxStride() {
            return nodes - 1;
        }

        @Override
        double work() {
            return 10;
        }

        @Override
        double[][] start() {
            return new double[][] {{nodes - 1, 0}};
        }

        @Override
        void change(double[][] state, double noise, double[][] change) {
            double added = noise / 2 * (1 + trace(state)) / nodes;
            change[0][0] = added * (nodes - 1) / nodes - state[0][0] / (nodes - 1);
            change[0][1] = added / nodes;
        }

        @Override
        double trace(double[][] state) {
            return state[0][0] + state[0][1];
        }

        @Override
        double[] probabilities() {
            return new double[] {2.0 / nodes};
        }
    }

    /** The whole covariance E. A round on an edge makes it A E A, plus the two descriptions' errors. */
    private static final class General extends ExpectedError {
        /** A stride times L's largest eigenvalue. The second-order step is stable up to 2, and this leaves a margin. */
        private static final double MAX_STABLE_STEP = 1.5;

        private final Laplacian laplacian;

        General(Laplacian laplacian) {
            super(laplacian.nodes());
            this.laplacian = laplacian;
        }

        @Override
        double maxStride() {
            return MAX_STABLE_STEP / laplacian.eigenvalueBound();
        }

        @Override
        double work() {
            return 2.0 * nodes * (laplacian.edges() + nodes);
        }

        @Override
        double[][] start() {
            double[][] errors = new double[nodes][nodes];
            for (int node = 0; node < nodes; node++) {
                Arrays.fill(errors[node], -1.0 / nodes);
                errors[node][node] += 1;
            }
            return errors;
        }

        @Override
        void change(double[][] errors, double noise, double[][] change) {
            applyLaplacian(errors, change);
            for (int edge = 0; edge < laplacian.edges(); edge++) {
                int a = laplacian.from()[edge];
                int b = laplacian.to()[edge];
                double quarter = laplacian.probability()[edge] / 4;
                double gap = errors[a][a] + errors[b][b] - 2 * errors[a][b];
                // An estimate's power is its error's plus the average's, 1/m.
                change[a][a] += quarter * (gap + noise * (errors[b][b] + 1.0 / nodes));
                change[b][b] += quarter * (gap + noise * (errors[a][a] + 1.0 / nodes));
                change[a][b] -= quarter * gap;
                change[b][a] -= quarter * gap;
            }
        }

        /** Sets the change to −(L E + E L) / 2. */
        private void applyLaplacian(double[][] errors, double[][] change) {
            for (double[] row : change) {
                Arrays.fill(row, 0);
            }
            for (int edge = 0; edge < laplacian.edges(); edge++) {
                double[] a = errors[laplacian.from()[edge]];
                double[] b = errors[laplacian.to()[edge]];
                double[] intoA = change[laplacian.from()[edge]];
                double[] intoB = change[laplacian.to()[edge]];
                double half = laplacian.probability()[edge] / 2;
                for (int i = 0; i < a.length; i++) {
                    double flow = half * (a[i] - b[i]);
                    intoA[i] -= flow;
                    intoB[i] += flow;
                }
            }
            for (int a = 0; a < nodes; a++) {
                for (int b = 0; b <= a; b++) {
                    double both = change[a][b] + change[b][a];
                    change[a][b] = both;
                    change[b][a] = both;
                }
            }
        }

        @Override
        double trace(double[][] errors) {
            double trace = 0;
            for (int node = 0; node < nodes; node++) {
                trace += errors[node][node];
            }
            return trace;
        }

        @Override
        double[] probabilities() {
            return laplacian.diagonal();
        }
    }
}
