package io.meanmesh.simulator.time;

import java.util.PriorityQueue;
import java.util.concurrent.TimeUnit;

/** Virtual time, in nanoseconds. Events of the same moment run in the order in which they were scheduled. */
public final class EventQueue {
    /** A hundred years, which leaves sums of times room in a long. */
    public static final long END = TimeUnit.DAYS.toNanos(36_500);

    private final PriorityQueue<Entry> queue = new PriorityQueue<>();
    private long now;
    private long scheduled;

    private record Entry(long time, long order, Runnable task) implements Comparable<Entry> {
        @Override
        public int compareTo(Entry other) {
            return time != other.time ? Long.compare(time, other.time) : Long.compare(order, other.order);
        }
    }

    public static long nanos(double seconds) {
        return (long) Math.min((double) END, Math.ceil(seconds * 1e9));
    }

    public long now() {
        return now;
    }

    public void at(long time, Runnable task) {
        queue.add(new Entry(Math.max(now, time), scheduled++, task));
    }

    public void after(long nanos, Runnable task) {
        at(now + Math.min(END, nanos), task);
    }

    /** When the next event is due; {@link Long#MAX_VALUE} if there is none. */
    public long nextTime() {
        return queue.isEmpty() ? Long.MAX_VALUE : queue.element().time();
    }

    /** Runs the next event; false if there is none. */
    public boolean step() {
        Entry next = queue.poll();
        if (next == null) {
            return false;
        }
        now = next.time();
        next.task().run();
        return true;
    }
}
