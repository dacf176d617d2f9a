package io.meanmesh.datasets.replay;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.PriorityQueue;

/**
 * Puts any number of readings in order of time, in bounded memory: it sorts them in runs, spills each full run, and
 * merges the runs as they are read. Readings of one time keep their order.
 */
final class ExternalSorter {
    record Entry(long time, double value, int node, int line) {}

    /** About 20 MB while it is sorted. */
    static final int DEFAULT_RUN_LENGTH = 1 << 18;

    private static final int ENTRY_BYTES = 24;
    private static final int ENTRIES_PER_READ = 512;

    private record Run(long start, int entries) {}

    private final SpillFile spillFile;
    private final int runLength;
    private final List<Run> runs = new ArrayList<>();
    private final List<Entry> buffered = new ArrayList<>();

    ExternalSorter(SpillFile spillFile, int runLength) {
        this.spillFile = spillFile;
        this.runLength = runLength;
    }

    void add(Entry entry) {
        if (buffered.size() == runLength) {
            sort();
            ByteBuffer bytes = ByteBuffer.allocate(runLength * ENTRY_BYTES);
            for (Entry each : buffered) {
                bytes.putLong(each.time).putDouble(each.value).putInt(each.node).putInt(each.line);
            }
            runs.add(new Run(spillFile.append(bytes.array(), bytes.position()), runLength));
            buffered.clear();
        }
        buffered.add(entry);
    }

    private void sort() {
        buffered.sort(Comparator.comparingLong(Entry::time));
    }

    /** Starts a pass over all the entries. None may be added after this. */
    Iterator<Entry> sorted() {
        sort();
        PriorityQueue<RunHead> heads = new PriorityQueue<>(
                Comparator.comparingLong((RunHead head) -> head.entry.time).thenComparingInt(RunHead::runIndex));
        for (int runIndex = 0; runIndex <= runs.size(); runIndex++) {
            offer(
                    heads,
                    runIndex,
                    runIndex < runs.size() ? new SpilledRunIterator(runs.get(runIndex)) : buffered.iterator());
        }
        return new Iterator<>() {
            @Override
            public boolean hasNext() {
                return !heads.isEmpty();
            }

            @Override
            public Entry next() {
                RunHead head = heads.remove();
                offer(heads, head.runIndex, head.rest);
                return head.entry;
            }
        };
    }

    /** The earliest entry of a run that has not been handed out. */
    private record RunHead(Entry entry, int runIndex, Iterator<Entry> rest) {}

    private static void offer(PriorityQueue<RunHead> heads, int runIndex, Iterator<Entry> run) {
        if (run.hasNext()) {
            heads.add(new RunHead(run.next(), runIndex, run));
        }
    }

    private final class SpilledRunIterator implements Iterator<Entry> {
        private final Run run;
        private final ByteBuffer bytes =
                ByteBuffer.allocate(ENTRIES_PER_READ * ENTRY_BYTES).limit(0);
        private int taken;

        SpilledRunIterator(Run run) {
            this.run = run;
        }

        @Override
        public boolean hasNext() {
            return taken < run.entries;
        }

        @Override
        public Entry next() {
            if (!bytes.hasRemaining()) {
                bytes.clear().limit(Math.min(ENTRIES_PER_READ, run.entries - taken) * ENTRY_BYTES);
                spillFile.read(run.start + (long) taken * ENTRY_BYTES, bytes.array(), bytes.limit());
            }
            taken++;
            return new Entry(bytes.getLong(), bytes.getDouble(), bytes.getInt(), bytes.getInt());
        }
    }
}
