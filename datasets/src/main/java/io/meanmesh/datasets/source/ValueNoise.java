package io.meanmesh.datasets.source;

/** Smooth randomness between −1 and 1: independent values on a lattice, blended in between. */
final class ValueNoise {
    private ValueNoise() {}

    /** A curve that forgets its past in about one unit of {@code time}. */
    static double inTime(long key, double time) {
        long index = (long) Math.floor(time);
        return smoothStep(latticeValue(key, index), latticeValue(key, index + 1), time - index);
    }

    /** A field of such curves, alike within about one unit of {@code x} and {@code y}. */
    static double inSpace(long key, double x, double y, double time) {
        long column = (long) Math.floor(x);
        return smoothStep(
                alongY(SplitMix.at(key, column), y, time), alongY(SplitMix.at(key, column + 1), y, time), x - column);
    }

    private static double alongY(long key, double y, double time) {
        long row = (long) Math.floor(y);
        return smoothStep(inTime(SplitMix.at(key, row), time), inTime(SplitMix.at(key, row + 1), time), y - row);
    }

    private static double latticeValue(long key, long index) {
        return 2 * SplitMix.toUniform(SplitMix.at(key, index)) - 1;
    }

    private static double smoothStep(double from, double to, double fraction) {
        return from + (to - from) * fraction * fraction * (3 - 2 * fraction);
    }
}
