package io.meanmesh.datasets.replay;

import java.util.Arrays;

/** Each node's mean reading within one tick or, where readings are held, its last one from an earlier tick. */
final class TickAccumulator {
    /** In place of a reading: the sensor had failed. It counts as missing, and ends the holding of the one before. */
    static final double FAILED = Double.NEGATIVE_INFINITY;

    private final boolean hold;
    private final double[] sums;
    private final int[] counts;
    private final double[] last;
    private final long[] lastTimes;
    private long heldCount;

    TickAccumulator(int nodes, boolean hold) {
        this.hold = hold;
        sums = new double[nodes];
        counts = new int[nodes];
        last = new double[nodes];
        lastTimes = new long[nodes];
        Arrays.fill(last, FAILED);
        Arrays.fill(lastTimes, Long.MIN_VALUE);
    }

    /** Within a tick, readings may come in any order of {@code time}. */
    void add(int node, double reading, long time) {
        if (Double.isFinite(reading)) {
            sums[node] += reading;
            counts[node]++;
        }
        if (!Double.isNaN(reading) && time >= lastTimes[node]) {
            last[node] = reading;
            lastTimes[node] = time;
        }
    }

    double mean(int node) {
        return counts[node] == 0 ? Double.NaN : sums[node] / counts[node];
    }

    /** Writes the tick's readings, and starts the next. */
    void drainTo(double[] readings) {
        for (int node = 0; node < sums.length; node++) {
            boolean holds = hold && counts[node] == 0 && Double.isFinite(last[node]);
            readings[node] = holds ? last[node] : mean(node);
            heldCount += holds ? 1 : 0;
            sums[node] = 0;
            counts[node] = 0;
        }
    }

    /** How many readings have been held over so far. */
    long heldCount() {
        return heldCount;
    }
}
