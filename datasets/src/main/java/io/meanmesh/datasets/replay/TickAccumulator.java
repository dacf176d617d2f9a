package io.meanmesh.datasets.replay;

import java.util.Arrays;

/**
 * Collects the readings of one tick, and gives each node's mean. With {@code --fill hold}, a node without a reading in
 * this tick gets its last one from an earlier tick.
 */
final class TickAccumulator {
    /** Passed in place of a reading when the sensor had failed. It counts as missing, and ends any hold. */
    static final double FAILED = Double.NEGATIVE_INFINITY;

    private final boolean hold;
    // By node, over the current tick.
    private final double[] sums;
    private final int[] counts;
    // By node, over all ticks so far: the latest reading, or FAILED if there is none to hold, and its time.
    private final double[] last;
    private final long[] lastTimes;
    private final boolean[] held;
    private final long maxHoldMicros;

    TickAccumulator(int nodes, ReadingOptions options) {
        hold = options.hold();
        maxHoldMicros = options.maxGapMicros();
        held = new boolean[nodes];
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

    /** Writes each node's reading for the tick that starts at this time, and begins the next tick. */
    void drainTo(double[] readings, long start) {
        for (int node = 0; node < sums.length; node++) {
            boolean holds = hold
                    && counts[node] == 0
                    && Double.isFinite(last[node])
                    && start - lastTimes[node] <= maxHoldMicros;
            readings[node] = holds ? last[node] : mean(node);
            held[node] = holds;
            sums[node] = 0;
            counts[node] = 0;
        }
    }

    boolean isHeld(int node) {
        return held[node];
    }
}
