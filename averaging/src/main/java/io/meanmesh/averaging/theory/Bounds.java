package io.meanmesh.averaging.theory;

import static io.meanmesh.averaging.signal.Logs.log2;
import static io.meanmesh.averaging.theory.Validity.needsCommunication;
import static io.meanmesh.averaging.theory.Validity.where;
import static java.lang.StrictMath.log;

import java.util.OptionalDouble;

/**
 * The paper's bounds on the rate. Each is empty outside the range of distortions where it holds. Whether the network
 * has the right shape is for the caller to check, with {@link GraphShapes}.
 */
public final class Bounds {
    private Bounds() {}

    /** The distortion with nothing sent, when each node answers its own reading over m. */
    public static double silent(int nodes) {
        return Validity.silentDistortion(nodes);
    }

    /** Cutset bound (Theorem 1): no protocol on any network takes fewer bits. */
    public static double cutset(int nodes, double distortion) {
        return distortion >= silent(nodes) ? 0 : log2(silent(nodes) / distortion) / 2;
    }

    /** Proposition 3: a network that contains a star needs no more. For distortions below {@link #silent}. */
    public static OptionalDouble starUpper(int nodes, double distortion) {
        double m = nodes;
        return where(
                needsCommunication(nodes, distortion),
                (m - 1) / m * log2(2 * (m - 1) * (m - 1) / (m * m * m * distortion)));
    }

    /** {@link #starUpper}, time-shared with silence where that is cheaper. It falls to 0 at {@link #silent}. */
    public static OptionalDouble starEnvelope(int nodes, double distortion) {
        if (!needsCommunication(nodes, distortion)) {
            return where(distortion > 0, 0);
        }
        TimeSharing sharing = TimeSharing.of(2 * (nodes - 1.0) / nodes, distortion / silent(nodes));
        double activeRate = starUpper(nodes, sharing.ratio() * silent(nodes)).orElse(0);
        return OptionalDouble.of(sharing.share() * activeRate);
    }

    /** Proposition 4: no protocol takes fewer bits on a network that is a tree. For distortions below 1/m². */
    public static OptionalDouble treeLower(int nodes, double distortion) {
        double m = nodes;
        return where(
                needsCommunication(nodes, distortion) && distortion < 1 / (m * m),
                (m - 1) / (2 * m) * (-log2(2 * m * m * m) - 2 * log2(distortion)));
    }

    /**
     * Theorem 2: no weighted-sum protocol without side information takes fewer bits. For distortions below
     * {@link #silent}; from 1/(4m) on, the formula is negative and this gives 0.
     */
    public static OptionalDouble weightedSumLower(int nodes, double distortion) {
        return lowerBound(nodes, distortion, RoundBounds.weightedSum(nodes, distortion));
    }

    /**
     * Theorem 3 (i): no random gossip without side information takes fewer bits. For distortions below 1/(4m), and
     * where {@link RoundBounds#gossip} holds.
     */
    public static OptionalDouble gossipLower(int nodes, double distortion) {
        return distortion < 0.25 / nodes
                ? lowerBound(nodes, distortion, RoundBounds.gossip(nodes, distortion))
                : OptionalDouble.empty();
    }

    /**
     * Theorem 3 (ii) and its corollary: random gossip needs no more, for any independent sources of power 1. Proved
     * only for large enough m. For distortions below {@link #silent} at which the proof's d is below 1.
     *
     * @param spectralGap 1 − λ₂
     */
    public static OptionalDouble gossipUpper(int nodes, double distortion, double spectralGap) {
        double m = nodes;
        double nats = log(2 / distortion);
        return upperBound(nodes, distortion, nats / spectralGap, m * m * spectralGap * distortion / nats);
    }

    /**
     * The remark after Theorem 3, for large m. Its two cases are orders of growth, D = Ω(1/(m log m)) and smaller D;
     * this divides them at D = 1/(m log₂ m). At a given m it may lie above {@link #gossipUpper}.
     */
    public static OptionalDouble gossipUpperRefined(int nodes, double distortion, double spectralGap) {
        double m = nodes;
        double scale = m * m * spectralGap * distortion;
        return distortion >= 1 / (m * log2(m))
                ? upperBound(nodes, distortion, log(3 / distortion) / spectralGap, 2 * scale / log(m))
                : upperBound(nodes, distortion, log(8 / distortion) / spectralGap, scale / 4);
    }

    /** Both lower bounds combine a minimum number of rounds with the largest d that can meet the distortion, 4mD. */
    private static OptionalDouble lowerBound(int nodes, double distortion, OptionalDouble rounds) {
        double local = Math.min(1, 4.0 * nodes * distortion);
        return where(rounds.isPresent(), ExchangeLemmas.rate(nodes, rounds.orElse(0), local));
    }

    private static OptionalDouble upperBound(int nodes, double distortion, double rounds, double local) {
        return where(
                needsCommunication(nodes, distortion) && local > 0 && local < 1,
                ExchangeLemmas.rate(nodes, rounds, local));
    }
}
