package io.meanmesh.averaging.theory;

import io.meanmesh.averaging.graph.Edge;
import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.signal.SplitMix;
import java.util.Arrays;

/**
 * The expected rate of a fixed plan when each receiver decodes with its own estimate. That is not linear in the
 * covariance, so the covariance is carried along random edge sequences. A rate is a sum over all rounds, and differs
 * little between sequences.
 */
final class WynerZivRate {
    /** The limit on rounds times nodes, for all sequences of one plan. */
    private static final double MAX_WORK = 3e7;

    private static final int MAX_SEQUENCES = 1000;
    /** The covariance takes m² doubles: 32 MB at this size. */
    private static final int MAX_NODES = 2000;

    private final GossipMatrix matrix;
    private final int nodes;
    private final int sequences;
    private final long seed;
    /** The covariance of the estimates' errors, which keeps more digits than that of the estimates. */
    private final double[][] errors;

    /** For plans of about so many rounds. All are tried on the same sequences, so that they compare well. */
    WynerZivRate(Graph graph, int rounds, long seed) {
        this.seed = seed;
        matrix = GossipMatrix.uniform(graph);
        nodes = graph.size();
        sequences = (int) Math.max(1, Math.min(MAX_SEQUENCES, MAX_WORK / 3 / rounds / nodes));
        errors = new double[nodes][nodes];
    }

    static boolean affordable(int nodes, int rounds) {
        return nodes <= MAX_NODES && (double) nodes * rounds <= MAX_WORK;
    }

    double rate(int rounds, double localDistortion) {
        double bits = 0;
        for (int sequence = 0; sequence < sequences; sequence++) {
            for (int node = 0; node < nodes; node++) {
                Arrays.fill(errors[node], -1.0 / nodes);
                errors[node][node] += 1;
            }
            SplitMix random = new SplitMix(SplitMix.derive(seed, sequence));
            for (int round = 0; round < rounds; round++) {
                Edge edge = matrix.draw(random);
                bits += exchange(edge.from(), edge.to(), localDistortion);
            }
        }
        return bits / sequences / nodes;
    }

    /** Carries the covariance through one round, and returns the bits a sample of its two descriptions. */
    private double exchange(int a, int b, double localDistortion) {
        double[] rowA = errors[a];
        double[] rowB = errors[b];
        double powerA = rowA[a] + 1.0 / nodes;
        double powerB = rowB[b] + 1.0 / nodes;
        double determinant = (rowA[a] + rowB[b] - 2 * rowA[b]) / nodes + (rowA[a] * rowB[b] - rowA[b] * rowA[b]);
        double shared = (rowA[a] + rowB[b] + 2 * rowA[b]) / 4;
        for (int node = 0; node < nodes; node++) {
            double mean = (rowA[node] + rowB[node]) / 2;
            rowA[node] = mean;
            rowB[node] = mean;
            errors[node][a] = mean;
            errors[node][b] = mean;
        }
        double noise = localDistortion / (1 - localDistortion);
        rowA[a] = shared + noise * powerB / 4;
        rowB[b] = shared + noise * powerA / 4;
        rowA[b] = shared;
        rowB[a] = shared;
        return 2 * ExchangeLemmas.descriptionRate(localDistortion, Math.max(0, determinant) / (powerA * powerB));
    }
}
