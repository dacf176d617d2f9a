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
final class Sorter {
    record Entry(long time, double value, int node, int line) {}

    /** About 20 MB while it is sorted. */
    static final int USUAL_RUN = 1 << 18;

    private static final int BYTES = 24;
    private static final int ENTRIES_A_READ = 512;

    private record Run(long start, int entries) {}

    private final Spill spill;
    private final int runLength;
    private final List<Run> runs = new ArrayList<>();
    private final List<Entry> unspilled = new ArrayList<>();

    Sorter(Spill spill, int runLength) {
        this.spill = spill;
        this.runLength = runLength;
    }

    void add(Entry entry) {
        if (unspilled.size() == runLength) {
            sort();
            ByteBuffer bytes = ByteBuffer.allocate(runLength * BYTES);
            for (Entry each : unspilled) {
                bytes.putLong(each.time).putDouble(each.value).putInt(each.node).putInt(each.line);
            }
            runs.add(new Run(spill.append(bytes.array(), bytes.position()), runLength));
            unspilled.clear();
        }
        unspilled.add(entry);
    }

    private void sort() {
        unspilled.sort(Comparator.comparingLong(Entry::time));
    }

    /** Starts a pass over all the entries. None may be added after this. */
    Iterator<Entry> sorted() {
        sort();
        PriorityQueue<Head> heads = new PriorityQueue<>(
                Comparator.comparingLong((Head head) -> head.entry.time).thenComparingInt(Head::rank));
        for (int rank = 0; rank <= runs.size(); rank++) {
            offer(heads, rank, rank < runs.size() ? new Spilled(runs.get(rank)) : unspilled.iterator());
        }
        return new Iterator<>() {
            @Override
            public boolean hasNext() {
                return !heads.isEmpty();
            }

            @Override
            public Entry next() {
                Head head = heads.remove();
                offer(heads, head.rank, head.rest);
                return head.entry;
            }
        };
    }

    /** The earliest entry of a run that has not been handed out. */
    private record Head(Entry entry, int rank, Iterator<Entry> rest) {}

    private static void offer(PriorityQueue<Head> heads, int rank, Iterator<Entry> run) {
        if (run.hasNext()) {
            heads.add(new Head(run.next(), rank, run));
        }
    }

    private final class Spilled implements Iterator<Entry> {
        private final Run run;
        private final ByteBuffer bytes =
                ByteBuffer.allocate(ENTRIES_A_READ * BYTES).limit(0);
        private int taken;

        Spilled(Run run) {
            this.run = run;
        }

        @Override
        public boolean hasNext() {
            return taken < run.entries;
        }

        @Override
        public Entry next() {
            if (!bytes.hasRemaining()) {
                bytes.clear().limit(Math.min(ENTRIES_A_READ, run.entries - taken) * BYTES);
                spill.read(run.start + (long) taken * BYTES, bytes.array(), bytes.limit());
            }
            taken++;
            return new Entry(bytes.getLong(), bytes.getDouble(), bytes.getInt(), bytes.getInt());
        }
    }
}
