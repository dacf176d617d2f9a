package io.meanmesh.averaging.belief;

import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.signal.Logs;

/** Positive numbers as whole levels, four to an octave, which every processor turns back into the same number. */
public final class Steps {
    public static final int LEVELS_PER_OCTAVE = 4;

    /** Levels reach from 2⁻⁴⁰⁰ to 2⁴⁰⁰, beyond any reading or target. */
    private static final int MAX_LEVEL = 400 * LEVELS_PER_OCTAVE;

    private static final double[] FRACTIONS = {1, Math.sqrt(Math.sqrt(2)), Math.sqrt(2), Math.sqrt(Math.sqrt(8))};

    private Steps() {}

    /** The nearest level. */
    public static int level(double step) {
        return (int) Math.max(-MAX_LEVEL, Math.min(MAX_LEVEL, Math.round(LEVELS_PER_OCTAVE * Logs.log2(step))));
    }

    public static double step(int level) {
        if (Math.abs(level) > 2 * MAX_LEVEL) {
            throw new MalformedCodeException("a step is out of range");
        }
        return Math.scalb(FRACTIONS[Math.floorMod(level, LEVELS_PER_OCTAVE)], Math.floorDiv(level, LEVELS_PER_OCTAVE));
    }
}
