package io.meanmesh.datasets.shape;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.PriorityQueue;

/**
 * A stable external merge sort of readings by time, for files that do not fit in memory. It sorts runs of readings,
 * writes each full run to a temporary file, and merges the runs as they are read.
 */
final class ExternalSorter {
    record Entry(long time, double value, int node, int line) {}

    /** About 20 MB of heap while a run is sorted. Longer runs need more heap; shorter ones make more to merge. */
    static final int DEFAULT_RUN_LENGTH = 1 << 18;

    private static final int ENTRY_BYTES = 24;
    /** Each run has a buffer of this many entries (12 kB) during the merge, which trades memory against seeks. */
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

    /** A run's earliest entry that has not been returned yet. The run's index breaks ties, for stability. */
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
