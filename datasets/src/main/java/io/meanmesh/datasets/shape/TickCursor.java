package io.meanmesh.datasets.shape;

import io.meanmesh.datasets.time.TimeAxis;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Reads a recording once, a tick at a time. A subclass adds a tick's readings, and each node gets their mean. With
 * {@code --fill hold}, a node without a reading in this tick gets its last one from an earlier tick.
 */
public abstract class TickCursor implements AutoCloseable {
    private final @Nullable TimeAxis axis;

    private final boolean hold;
    // By node, over the current tick.
    private final double[] sums;
    private final int[] counts;
    // By node, over all ticks so far: the latest reading, or FAILED if there is none to hold, and its time.
    private final double[] last;
    private final long[] lastTimes;
    private final boolean[] held;
    private final long maxHoldMicros;

    private long key;

    TickCursor(int nodes, @Nullable TimeAxis axis, ReadingOptions.Gaps gaps) {
        this.axis = axis;
        hold = gaps.hold();
        maxHoldMicros = gaps.maxMicros();
        held = new boolean[nodes];
        sums = new double[nodes];
        counts = new int[nodes];
        last = new double[nodes];
        lastTimes = new long[nodes];
        Arrays.fill(last, NodeReadings.FAILED);
        Arrays.fill(lastTimes, Long.MIN_VALUE);
    }

    /** Moves to the next tick and writes each node's reading, NaN where it has none. False at the end. */
    public abstract boolean next(double[] readings);

    /** The current tick's time, as the file writes it. */
    abstract String writtenTime();

    /** The current tick's time as a sort key; see {@link TimeAxis#key}. */
    public long key() {
        return key;
    }

    /** The current tick's label in output files. */
    public String label() {
        return axis != null && axis.isBinned() ? axis.binLabel(key) : writtenTime();
    }

    /** Begins the tick of the next reading's key. With bins, all but the first follow each other, however empty. */
    void begin(long nextKey, boolean first) {
        key = axis != null && axis.isBinned() && !first ? key + 1 : nextKey;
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

    private double mean(int node) {
        return counts[node] == 0 ? Double.NaN : sums[node] / counts[node];
    }

    /** Ends the tick, and writes each node's reading. */
    void drainTo(double[] readings) {
        long start = axis == null ? key : axis.start(key);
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

    /** Whether a node's reading in the current tick is an earlier one that is held. */
    public boolean isHeld(int node) {
        return held[node];
    }

    @Override
    public void close() {}
}
