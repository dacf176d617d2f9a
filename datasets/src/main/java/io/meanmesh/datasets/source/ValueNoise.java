package io.meanmesh.datasets.source;

/** Value noise: a smooth random function between −1 and 1, interpolated between independent values on a lattice. */
final class ValueNoise {
    private ValueNoise() {}

    /** A curve whose values are nearly independent when they are more than one unit of {@code time} apart. */
    static double inTime(long key, double time) {
        long index = (long) Math.floor(time);
        return smoothStep(latticeValue(key, index), latticeValue(key, index + 1), time - index);
    }

    /** A field of such curves, correlated within about one unit of {@code x} and {@code y}. */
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
