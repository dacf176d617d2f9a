package io.meanmesh.datasets.replay;

import io.meanmesh.datasets.replay.ExternalSorter.Entry;
import io.meanmesh.datasets.table.Table;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Collects readings that come in any order, sorts them by time, and returns them a tick at a time. */
final class UnorderedReadings {
    private final Table table;
    private final boolean hold;
    private final @Nullable TimeAxis axis;
    private final ExternalSorter sorter;
    /** By time, how the file first wrote it. It stays empty if the times are binned. */
    private final Map<Long, String> labels = new HashMap<>();

    private @Nullable Entry earliest;
    private @Nullable Entry latest;
    /** For the mean time. If the span is too long, the end further from the mean is reported as the stray one. */
    private double sumOfTimes;

    private long size;

    UnorderedReadings(ReadContext context, @Nullable TimeAxis axis) {
        table = context.table();
        hold = context.options().hold();
        this.axis = axis;
        sorter = new ExternalSorter(context.spillFile(), ExternalSorter.DEFAULT_RUN_LENGTH);
        if (axis != null) {
            axis.requireUnambiguous();
        }
    }

    /**
     * Adds a reading. A missing one still makes its time a tick.
     *
     * @param time in microseconds; without an axis, the tick's index
     * @param node see {@link ValidatedReadings}
     */
    void add(long time, String label, int node, double value, int line) {
        if (!isBinned()) {
            labels.putIfAbsent(time, label);
        }
        Entry entry = new Entry(time, value, node, line);
        sorter.add(entry);
        earliest = earliest == null || time < earliest.time() ? entry : earliest;
        latest = latest == null || time >= latest.time() ? entry : latest;
        sumOfTimes += (double) time;
        size++;
    }

    long size() {
        return size;
    }

    /** How many different times there are, where they are not binned. */
    int distinctTimes() {
        return labels.size();
    }

    private boolean isBinned() {
        return axis != null && axis.isBinned();
    }

    private long keyOf(Entry entry) {
        return axis == null ? entry.time() : axis.key(entry.time());
    }

    /** Checks all the readings in order of time. None may be added after this. */
    ValidatedReadings validate(List<String> names, List<String> units) {
        if (earliest == null || latest == null) {
            throw table.error("there are no readings.");
        }
        if (axis != null && axis.isBinned()) {
            double meanTime = sumOfTimes / (double) size;
            Entry outlier = meanTime - (double) earliest.time() > (double) latest.time() - meanTime ? earliest : latest;
            axis.checkSpan(keyOf(earliest), keyOf(latest), size, outlier.line());
        }
        Supplier<TickCursor> cursors = () -> new SortedCursor(names, units.size());
        return new ValidatedReadings(
                names, units, cursors, RecordingStats.of(cursors.get(), names.size() * units.size()));
    }

    private final class SortedCursor implements TickCursor {
        private final Iterator<Entry> entries = sorter.sorted();
        private final List<String> names;
        private final int quantities;
        private final TickAccumulator accumulator;
        /** The first entry that is not yet part of a tick; null at the end. */
        private @Nullable Entry nextEntry = entries.next();

        private boolean started;
        private long key;

        SortedCursor(List<String> names, int quantities) {
            this.quantities = quantities;
            this.names = names;
            this.accumulator = new TickAccumulator(names.size() * quantities, hold);
        }

        @Override
        public boolean next(double[] readings) {
            if (nextEntry == null) {
                return false;
            }
            key = isBinned() && started ? key + 1 : keyOf(nextEntry);
            started = true;
            while (nextEntry != null && keyOf(nextEntry) == key) {
                accumulate(nextEntry);
                nextEntry = entries.hasNext() ? entries.next() : null;
            }
            accumulator.drainTo(readings);
            return true;
        }

        private void accumulate(Entry entry) {
            double before = accumulator.mean(entry.node());
            if (isBinned() || Double.isNaN(before)) {
                accumulator.add(entry.node(), entry.value(), entry.time());
            } else if (Double.isFinite(entry.value()) && entry.value() != before) {
                throw table.error(
                        entry.line(),
                        "\"" + names.get(entry.node() / quantities) + "\" has a second, different reading at " + label()
                                + ". Give --interval to average them, --node-column if the rows are of different"
                                + " nodes, or the time's column to --ignore-columns to keep every row.");
            }
        }

        @Override
        public long key() {
            return key;
        }

        @Override
        public long heldCount() {
            return accumulator.heldCount();
        }

        @Override
        public String label() {
            return axis != null && axis.isBinned() ? axis.binLabel(key) : labels.getOrDefault(key, "");
        }
    }
}
