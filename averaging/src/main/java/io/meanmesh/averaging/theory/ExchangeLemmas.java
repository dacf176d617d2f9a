package io.meanmesh.averaging.theory;

import static io.meanmesh.averaging.signal.Logs.log2;
import static java.lang.StrictMath.pow;

import java.util.OptionalDouble;

/**
 * The paper's lemmas on what weighted-sum exchanges cost and achieve. The local distortion, d, is a description's error
 * as a share of its power, above 0 and at most 1.
 */
public final class ExchangeLemmas {
    private ExchangeLemmas() {}

    /** Lemma 1: the bits a sample of one description. */
    public static double descriptionRate(double localDistortion) {
        return log2(1 / localDistortion) / 2;
    }

    /**
     * The same with Wyner-Ziv coding.
     *
     * @param unexplained 1 − ρ², where ρ is the correlation between the two estimates
     */
    public static double descriptionRate(double localDistortion, double unexplained) {
        return log2(1 + unexplained * (1 - localDistortion) / localDistortion) / 2;
    }

    /** The rate of so many rounds, of two descriptions each. */
    public static double rate(int nodes, double rounds, double localDistortion) {
        return 2 * rounds / nodes * descriptionRate(localDistortion);
    }

    /** Lemma 2: the smallest weight of a node's own reading in its estimate, after it has been in so many rounds. */
    public static double ownWeight(int exchanges) {
        return Math.scalb(1.0, -exchanges);
    }

    /** Lemma 5, applied to each round: the largest share of the spread that exact gossip is expected to leave. */
    public static double spreadLeft(long rounds, double spectralGap) {
        return pow(1 - spectralGap, (double) rounds);
    }

    /**
     * Lemma 6: the highest distortion that random gossip is expected to leave. For u = d / (2m(1 − d)) below 1 − λ₂.
     */
    public static OptionalDouble distortionUpper(int nodes, long rounds, double localDistortion, double spectralGap) {
        double m = nodes;
        double u = localDistortion / (2 * m * (1 - localDistortion));
        double growth = StrictMath.expm1(rounds * StrictMath.log1p(u));
        return Validity.where(
                u >= 0 && u < spectralGap,
                growth / (m * m)
                        + u / (spectralGap + u) * (1 + growth) / m
                        + u / (spectralGap - u) / m
                        + spreadLeft(rounds, spectralGap - u));
    }
}
