package io.meanmesh.simulator.field;

import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.concurrent.TimeUnit;

/** Virtual time, in nanoseconds. Events of the same moment run in the order in which they were scheduled. */
final class EventQueue {
    /** A hundred years, which leaves sums of times room in a long. */
    static final long END = TimeUnit.DAYS.toNanos(36_500);

    private final PriorityQueue<Entry> queue =
            new PriorityQueue<>(Comparator.comparingLong(Entry::time).thenComparingLong(Entry::order));
    private long now;
    private long scheduled;

    private record Entry(long time, long order, Runnable task) {}

    static long nanos(double seconds) {
        return (long) Math.min((double) END, Math.ceil(seconds * 1e9));
    }

    long now() {
        return now;
    }

    void at(long time, Runnable task) {
        queue.add(new Entry(Math.max(now, time), scheduled++, task));
    }

    void after(long nanos, Runnable task) {
        at(now + Math.min(END, nanos), task);
    }

    /** Runs the next event; false if there is none. */
    boolean step() {
        Entry next = queue.poll();
        if (next == null) {
            return false;
        }
        now = next.time();
        next.task().run();
        return true;
    }
}
