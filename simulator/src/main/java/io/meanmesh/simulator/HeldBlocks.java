package io.meanmesh.simulator;

import io.meanmesh.averaging.frame.Attendance;
import io.meanmesh.averaging.frame.NodeSet;
import io.meanmesh.averaging.signal.Vectors;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.BlockSlot;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What one node has read and held under live plans, until it is scored. A block that a new plan did again is here
 * twice, and the later one counts. Any thread may use it.
 */
final class HeldBlocks {
    // Where a sample's two values are in its pair.
    private static final int READING = 0;
    private static final int ESTIMATE = 1;

    /** Oldest first. */
    private final Deque<Series> all = new ArrayDeque<>(1);

    /** The last of those, while it may grow. */
    private @Nullable Series open;

    /** Blocks that follow each other, and have the same length and attendance. */
    private static final class Series {
        final long firstTick;
        final int blockLength;
        final Attendance attendance;
        double[] pairs = {};
        int samples;

        Series(long firstTick, int blockLength, Attendance attendance) {
            this.firstTick = firstTick;
            this.blockLength = blockLength;
            this.attendance = attendance;
        }

        long endTick() {
            return firstTick + samples;
        }

        boolean goesOnWith(long tick, int length, Attendance next) {
            return tick == endTick()
                    && length == blockLength
                    && samples + length <= BlockResult.MAX_STRETCH
                    && Objects.equals(next, attendance);
        }

        void add(double[] readings, double[] estimate) {
            if (2 * (samples + blockLength) > pairs.length) {
                pairs = Arrays.copyOf(pairs, 2 * Math.max(blockLength, Math.min(BlockResult.MAX_STRETCH, 4 * samples)));
            }
            for (int i = 0; i < blockLength; i++, samples++) {
                pairs[2 * samples + READING] = readings[i];
                pairs[2 * samples + ESTIMATE] = estimate[i];
            }
        }
    }

    synchronized void add(long firstTick, double[] readings, double[] estimate, Attendance attendance) {
        if (open == null || !open.goesOnWith(firstTick, readings.length, attendance)) {
            open = new Series(firstTick, readings.length, attendance);
            all.add(open);
        }
        open.add(readings, estimate);
    }

    /** NaN where there is none. */
    double[] readings(BlockSlot slot) {
        return gather(slot, READING);
    }

    /** NaN where there is none. */
    double[] estimates(BlockSlot slot) {
        return gather(slot, ESTIMATE);
    }

    /**
     * What each estimate should have been: the average of its own contributors, or else of those that were recorded.
     *
     * @param average gives a set of nodes' for the whole slot
     */
    synchronized double[] truth(BlockSlot slot, NodeSet recorded, Function<NodeSet, double[]> average) {
        double[] truth = average.apply(recorded).clone();
        for (Series series : all) {
            if (series.firstTick >= slot.endTick()) {
                break;
            }
            if (series.attendance.runs().size() == 1
                    && series.attendance.last().nodes().equals(recorded)) {
                continue;
            }
            for (long tick = Math.max(slot.firstTick(), series.firstTick);
                    tick < Math.min(slot.endTick(), series.endTick());
                    tick++) {
                NodeSet own = series.attendance
                        .at((int) (tick - series.firstTick) % series.blockLength)
                        .nodes();
                int i = (int) (tick - slot.firstTick());
                truth[i] = own.isEmpty() || own.equals(recorded) ? truth[i] : average.apply(own)[i];
            }
        }
        return truth;
    }

    /** Forgets what lies wholly before a tick. */
    synchronized void dropUpTo(long tick) {
        while (!all.isEmpty() && all.element().endTick() <= tick) {
            all.remove();
        }
        open = all.peekLast();
    }

    private synchronized double[] gather(BlockSlot slot, int part) {
        double[] values = Vectors.filled(slot.length(), Double.NaN);
        for (Series series : all) {
            if (series.firstTick >= slot.endTick()) {
                break;
            }
            int shift = (int) (slot.firstTick() - series.firstTick);
            for (int i = Math.max(0, -shift); i < Math.min(values.length, series.samples - shift); i++) {
                values[i] = series.pairs[2 * (i + shift) + part];
            }
        }
        return values;
    }
}
