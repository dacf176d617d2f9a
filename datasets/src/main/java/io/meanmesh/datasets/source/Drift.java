package io.meanmesh.datasets.source;

/** Smooth randomness between −1 and 1: independent values on a lattice, blended in between. */
final class Drift {
    private Drift() {}

    /** A curve that forgets its past in about one unit of {@code time}. */
    static double inTime(long key, double time) {
        long knot = (long) Math.floor(time);
        return blend(knot(key, knot), knot(key, knot + 1), time - knot);
    }

    /** A field of such curves, alike within about one unit of {@code x} and {@code y}. */
    static double inSpace(long key, double x, double y, double time) {
        long column = (long) Math.floor(x);
        return blend(
                alongLine(SplitMix.at(key, column), y, time),
                alongLine(SplitMix.at(key, column + 1), y, time),
                x - column);
    }

    private static double alongLine(long key, double y, double time) {
        long row = (long) Math.floor(y);
        return blend(inTime(SplitMix.at(key, row), time), inTime(SplitMix.at(key, row + 1), time), y - row);
    }

    private static double knot(long key, long index) {
        return 2 * SplitMix.unit(SplitMix.at(key, index)) - 1;
    }

    private static double blend(double from, double to, double part) {
        return from + (to - from) * part * part * (3 - 2 * part);
    }
}
