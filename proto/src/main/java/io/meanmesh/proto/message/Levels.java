package io.meanmesh.proto.message;

/** The {@code ..._level} fields: a positive number as its logarithm, in one or two bytes and to within 0.3%. */
final class Levels {
    private static final double LEVELS_PER_OCTAVE = 128;

    // StrictMath: both ends must get the same number from a level.
    private static final double LN2 = StrictMath.log(2);

    private Levels() {}

    static int of(double value) {
        return (int) Math.round(StrictMath.log(value) / LN2 * LEVELS_PER_OCTAVE);
    }

    /** The number that a level stands for, kept finite. */
    static double value(int level) {
        return Math.min(Double.MAX_VALUE, StrictMath.exp(level / LEVELS_PER_OCTAVE * LN2));
    }
}
