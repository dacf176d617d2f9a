package io.meanmesh.datasets.replay;

import io.meanmesh.datasets.replay.Sorter.Entry;
import io.meanmesh.datasets.table.Table;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Readings that come in any order, handed out a tick at a time. */
final class UnorderedReadings {
    private final Table table;
    private final boolean hold;
    private final @Nullable TimeAxis axis;
    private final Sorter sorter;
    private final Map<Long, String> labels = new HashMap<>();
    private @Nullable Entry earliest;
    private @Nullable Entry latest;
    private double sumOfTimes;
    private long size;

    UnorderedReadings(Sheet sheet, @Nullable TimeAxis axis) {
        table = sheet.table();
        hold = sheet.options().hold();
        this.axis = axis;
        sorter = new Sorter(sheet.spill(), Sorter.USUAL_RUN);
        if (axis != null) {
            axis.requireSure();
        }
    }

    /**
     * Adds a reading. A missing one still makes its time a tick.
     *
     * @param time in microseconds; without an axis, a plain position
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
    int times() {
        return labels.size();
    }

    private boolean isBinned() {
        return axis != null && axis.isBinned();
    }

    private long keyOf(Entry entry) {
        return axis == null ? entry.time() : axis.key(entry.time());
    }

    Contents contents(List<String> names, String unit) {
        if (earliest == null || latest == null) {
            throw table.error("there are no readings.");
        }
        if (axis != null && axis.isBinned()) {
            double middle = sumOfTimes / (double) size;
            Entry stray = middle - (double) earliest.time() > (double) latest.time() - middle ? earliest : latest;
            axis.checkSpan(keyOf(earliest), keyOf(latest), size, stray.line());
        }
        Supplier<Samples> samples = () -> new Sorted(names);
        return new Contents(names, unit, samples, Census.of(samples.get(), names.size()));
    }

    private final class Sorted implements Samples {
        private final Iterator<Entry> entries = sorter.sorted();
        private final List<String> names;
        private final Bin bin;
        private @Nullable Entry ahead = entries.next();
        private boolean started;
        private long key;

        Sorted(List<String> names) {
            this.names = names;
            this.bin = new Bin(names.size(), hold);
        }

        @Override
        public boolean next(double[] readings) {
            if (ahead == null) {
                return false;
            }
            key = isBinned() && started ? key + 1 : keyOf(ahead);
            started = true;
            while (ahead != null && keyOf(ahead) == key) {
                take(ahead);
                ahead = entries.hasNext() ? entries.next() : null;
            }
            bin.drainTo(readings);
            return true;
        }

        private void take(Entry entry) {
            double before = bin.mean(entry.node());
            if (isBinned() || Double.isNaN(before)) {
                bin.add(entry.node(), entry.value(), entry.time());
            } else if (Double.isFinite(entry.value()) && entry.value() != before) {
                throw table.error(
                        entry.line(),
                        "\"" + names.get(entry.node()) + "\" has a second, different reading at " + label()
                                + ". Give --interval to average them, --node-column if the rows are of different"
                                + " nodes, or the time's column to --ignore-columns to keep every row.");
            }
        }

        @Override
        public long key() {
            return key;
        }

        @Override
        public long held() {
            return bin.held();
        }

        @Override
        public String label() {
            return axis != null && axis.isBinned() ? axis.binLabel(key) : labels.getOrDefault(key, "");
        }
    }
}
