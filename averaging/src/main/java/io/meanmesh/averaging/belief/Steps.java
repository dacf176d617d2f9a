package io.meanmesh.averaging.belief;

import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.signal.Logs;

/**
 * Positive numbers as whole exponents of the fourth root of 2, which every processor turns back into the same number.
 */
public final class Steps {
    public static final int PER_OCTAVE = 4;

    /** Steps reach from 2⁻⁴⁰⁰ to 2⁴⁰⁰, beyond any reading or target. */
    private static final int MAX_EXPONENT = 400 * PER_OCTAVE;

    private static final double[] FRACTIONS = {1, Math.sqrt(Math.sqrt(2)), Math.sqrt(2), Math.sqrt(Math.sqrt(8))};

    private Steps() {}

    /** The nearest exponent. */
    public static int exponent(double step) {
        return (int) Math.max(-MAX_EXPONENT, Math.min(MAX_EXPONENT, Math.round(PER_OCTAVE * Logs.log2(step))));
    }

    public static double step(int exponent) {
        if (Math.abs(exponent) > 2 * MAX_EXPONENT) {
            throw new MalformedCodeException("a step is out of range");
        }
        return Math.scalb(FRACTIONS[Math.floorMod(exponent, PER_OCTAVE)], Math.floorDiv(exponent, PER_OCTAVE));
    }
}
