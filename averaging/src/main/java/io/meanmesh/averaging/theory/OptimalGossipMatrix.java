package io.meanmesh.averaging.theory;

import io.meanmesh.averaging.graph.Graph;
import java.util.Optional;

/**
 * The gossip matrix Q with the smallest λ₂ that a search found. The same graph always gives the same bits.
 *
 * @param spectralGap its 1 − λ₂
 * @param dualBound no Q on this graph has a larger gap
 */
public record OptimalGossipMatrix(GossipMatrix matrix, double spectralGap, double dualBound) {
    /** The most nodes for a search. Complete graphs, stars and rings need none. */
    public static final int MAX_NODES = 500;

    /** The search ends this near the dual bound. */
    private static final double TOLERANCE = 5e-4;
    /** The limit on the search, in the units of {@link DualEmbedding#work}: about three seconds. */
    private static final double MAX_WORK = 3e9;

    /** The dimensions of the first embedding. Each later one has four times as many, and half of the work. */
    private static final int FIRST_RANK = 4;
    /** The most evaluations in one stage, which is the limit on small graphs. */
    private static final int MAX_STEPS = 4000;
    /** The stages. A soft maximum is easy to minimise, and each result is the start for a sharper one. */
    private static final double[] SOFTNESS = {1, 0.3, 0.1, 0.03, 0.01, 0.003, 0.001};

    /** Whether {@link #of} has an answer. */
    public static boolean supports(Graph graph) {
        return graph.size() > 1 && (graph.size() <= MAX_NODES || isEdgeTransitive(graph));
    }

    public static Optional<OptimalGossipMatrix> of(Graph graph) {
        if (!supports(graph)) {
            return Optional.empty();
        }
        GossipMatrix uniform = GossipMatrix.uniform(graph);
        double gap = uniform.spectralGap().orElseThrow();
        // Every Q gives the m − 1 gaps the same sum, 1.
        OptimalGossipMatrix best =
                new OptimalGossipMatrix(uniform, gap, isEdgeTransitive(graph) ? gap : 1.0 / (graph.size() - 1));
        // The points need as many dimensions as the best λ₂ has eigenvectors: two or three, on a layout in a plane.
        double work = MAX_WORK / 2;
        for (int rank = FIRST_RANK;
                !best.nearDualBound() && rank < 4 * graph.size() && work > MAX_WORK / 10;
                rank *= 4) {
            best = best.improved(Math.min(rank, graph.size()), work);
            work /= 2;
        }
        return Optional.of(best);
    }

    /** The gap is concave in Q, so where symmetry can take any edge to any other, uniform Q is best. */
    private static boolean isEdgeTransitive(Graph graph) {
        return graph.isComplete() || GraphShapes.isStar(graph) || GraphShapes.isRing(graph);
    }

    private boolean nearDualBound() {
        return spectralGap >= (1 - TOLERANCE) * dualBound;
    }

    private OptimalGossipMatrix improved(int rank, double work) {
        Graph graph = matrix.graph();
        int steps = (int) Math.min(MAX_STEPS, work / SOFTNESS.length / DualEmbedding.work(graph, rank));
        DualEmbedding embedding = new DualEmbedding(graph, rank);
        OptimalGossipMatrix best = this;
        for (int stage = 0; stage < SOFTNESS.length && !best.nearDualBound(); stage++) {
            embedding.optimise(SOFTNESS[stage], steps);
            best = best.bestMixture(embedding.weights(), embedding.bound());
        }
        return best;
    }

    /** The best mixture of this Q with another. An embedding that has not converged gives a Q that is better mixed. */
    private OptimalGossipMatrix bestMixture(double[][] rows, double bound) {
        GossipMatrix found = matrix;
        double gap = spectralGap;
        double before = 0;
        for (double share = 1; share > 0.01; share /= 2) {
            GossipMatrix mixed = mixed(rows, share);
            double reached = mixed.spectralGap().orElse(0);
            if (reached < before) {
                break;
            }
            if (reached > gap) {
                found = mixed;
                gap = reached;
            }
            before = reached;
        }
        return new OptimalGossipMatrix(found, gap, Math.max(gap, Math.min(dualBound, bound)));
    }

    private GossipMatrix mixed(double[][] rows, double share) {
        double[][] mixed = new double[rows.length][];
        for (int node = 0; node < rows.length; node++) {
            mixed[node] = new double[rows[node].length];
            for (int index = 0; index < rows[node].length; index++) {
                mixed[node][index] = share * rows[node][index] + (1 - share) * matrix.probability(node, index);
            }
        }
        return new GossipMatrix(matrix.graph(), mixed);
    }
}
