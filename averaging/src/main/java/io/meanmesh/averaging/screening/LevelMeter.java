package io.meanmesh.averaging.screening;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * Turns a node's blocks of readings into {@link Level}s. The first come soon, and then one for each 512 samples. A
 * fault that begins in the second half of a window shows in the next one's median, within 768 samples.
 */
public final class LevelMeter {
    private static final int WINDOW = 512;

    /** The samples after which the first windows end. The very first level is only for display. */
    private static final int[] FIRST_ENDS = {1, 16, 128};

    /** A long block is judged before it is averaged, so its windows may be longer. */
    private static final int MAX_WINDOW = 1024;

    /** A median of about so many evenly spaced samples is good enough. */
    private static final int KEPT_SAMPLES = 64;

    private static final int MIN_JUDGED_SAMPLES = 8;

    /**
     * The uncertainty is the range of the middle 80% of the readings, times this over the root of their number. Rough
     * air-quality readings stay within half of that.
     */
    private static final double UNCERTAINTY_FACTOR = 12;

    /** So many equal readings in a row are stuck; or fewer, if there has been no other since the start. */
    private static final int STUCK_SAMPLES = 512;

    private static final int STUCK_SAMPLES_FROM_START = 100;

    private static final double[] NONE = {};

    private double[] kept = NONE;
    private int keptCount;
    private int windowSamples;
    private int windowMissing;
    private long samples;
    private long nextTick = -1;

    private double last = Double.NaN;
    private int unchanged;
    private boolean hasChanged;
    private boolean stuck;

    /**
     * Takes a block, with NaN where a reading is missing, and returns the levels that are due. A repeated block is
     * ignored.
     */
    public List<Level> add(long firstTick, double[] readings, int length) {
        return add(firstTick, readings, length, new BitSet(0));
    }

    /** The same, where some readings are held. Those repeat the one before, which is no sign of a stuck sensor. */
    public List<Level> add(long firstTick, double[] readings, int length, BitSet held) {
        if (firstTick + length == nextTick) {
            return List.of();
        }
        nextTick = firstTick + length;
        int parts = (length + MAX_WINDOW - 1) / MAX_WINDOW;
        List<Level> levels = new ArrayList<>(0);
        for (int part = 0; part < parts; part++) {
            int from = (int) ((long) length * part / parts);
            int to = (int) ((long) length * (part + 1) / parts);
            long end = windowEnd(firstTick + from);
            int stride = (int) Math.max(1, (windowSamples + Math.max(end, to - from)) / KEPT_SAMPLES);
            for (int i = from; i < to; i++) {
                take(readings[i], held.get(i), stride);
            }
            if (to - from >= end) {
                levels.add(finishWindow());
            }
        }
        return levels;
    }

    /** How many samples from the next tick on make no level due. */
    public int samplesBeforeLevel(long tick) {
        return (int) windowEnd(tick) - 1;
    }

    /** The samples from a tick to its window's end. Later windows go by the tick, so that all nodes have the same. */
    private long windowEnd(long tick) {
        for (int end : FIRST_ENDS) {
            if (samples < end) {
                return end - samples;
            }
        }
        long toBoundary = WINDOW - tick % WINDOW;
        return windowSamples + toBoundary < KEPT_SAMPLES ? toBoundary + WINDOW : toBoundary;
    }

    private void take(double reading, boolean isHeld, int stride) {
        samples++;
        windowSamples++;
        if (!Double.isFinite(reading)) {
            windowMissing++;
            return;
        }
        hasChanged |= reading != last && !Double.isNaN(last);
        unchanged = reading == last ? Math.min(STUCK_SAMPLES, unchanged + (isHeld ? 0 : 1)) : 1;
        last = reading;
        stuck |= unchanged >= STUCK_SAMPLES;
        if ((windowSamples - windowMissing - 1) % stride == 0) {
            kept = keptCount < kept.length ? kept : Arrays.copyOf(kept, Math.max(MIN_JUDGED_SAMPLES, 2 * keptCount));
            kept[keptCount++] = reading;
        }
    }

    private Level finishWindow() {
        int present = windowSamples - windowMissing;
        Level level = new Level(Double.NaN, 0, false);
        if (4 * present >= windowSamples) {
            Arrays.sort(kept, 0, keptCount);
            double range = kept[keptCount * 9 / 10] - kept[keptCount / 10];
            level = new Level(
                    kept[keptCount / 2],
                    present < MIN_JUDGED_SAMPLES
                            ? Double.POSITIVE_INFINITY
                            : range * UNCERTAINTY_FACTOR / Math.sqrt(Math.min(WINDOW, present)),
                    stuck || (!hasChanged && unchanged >= STUCK_SAMPLES_FROM_START));
        }
        kept = NONE;
        keptCount = 0;
        windowSamples = 0;
        windowMissing = 0;
        stuck = false;
        return level;
    }
}
