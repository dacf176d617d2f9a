package io.meanmesh.averaging.theory;

import static io.meanmesh.averaging.signal.Logs.log2;

import java.util.OptionalDouble;

/** The paper's lower bounds on the number of rounds. Each is empty outside its range. */
public final class RoundBounds {
    private RoundBounds() {}

    /**
     * Proposition 2, for any protocol and distortions below 1/m³. A network with a cycle of four nodes can do with one
     * round fewer than this: around the cycle, two pairs and then the other two share everything in four rounds.
     */
    public static OptionalDouble any(int nodes, double distortion) {
        double m = nodes;
        return Validity.where(
                Validity.needsCommunication(nodes, distortion) && distortion < 1 / (m * m * m), 2 * m - 3);
    }

    /** Lemma 3, for weighted-sum protocols and distortions below {@link Bounds#silent}. */
    public static OptionalDouble weightedSum(int nodes, double distortion) {
        double m = nodes;
        return Validity.where(
                Validity.needsCommunication(nodes, distortion), m / 2 * log2(1 / (Math.sqrt(distortion) + 1 / m)));
    }

    /**
     * Lemma 4, for random gossip and distortions below {@link Bounds#silent}. Its proof divides by m − 2, and two nodes
     * do finish in one round, so it needs three.
     */
    public static OptionalDouble gossip(int nodes, double distortion) {
        double m = nodes;
        return Validity.where(
                nodes > 2 && Validity.needsCommunication(nodes, distortion),
                (m - 1) / 2 * StrictMath.log((m - 1) / (m * distortion)));
    }
}
