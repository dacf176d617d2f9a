package io.meanmesh.simulator.time;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;

/** Virtual time, in nanoseconds. Events of the same moment run in the order in which they were scheduled. */
public final class EventQueue {
    /** A hundred years, which leaves sums of times room in a long. */
    public static final long END = TimeUnit.DAYS.toNanos(36_500);

    /** A large network's timers fall on few moments, so the time that an event takes does not grow with the network. */
    private final NavigableMap<Long, Deque<Runnable>> moments = new TreeMap<>();

    private long now;

    public static long nanos(double seconds) {
        return (long) Math.min((double) END, Math.ceil(seconds * 1e9));
    }

    public long now() {
        return now;
    }

    public void at(long time, Runnable task) {
        moments.computeIfAbsent(Math.max(now, time), moment -> new ArrayDeque<>(1))
                .add(task);
    }

    public void after(long nanos, Runnable task) {
        at(now + Math.min(END, nanos), task);
    }

    /** When the next event is due; {@link Long#MAX_VALUE} if there is none. */
    public long nextTime() {
        return moments.isEmpty() ? Long.MAX_VALUE : moments.firstKey();
    }

    /** Runs the events that the next moment has so far; false if there is none. */
    public boolean runMoment() {
        Map.Entry<Long, Deque<Runnable>> next = moments.pollFirstEntry();
        if (next == null) {
            return false;
        }
        now = next.getKey();
        for (Runnable task : next.getValue()) {
            task.run();
        }
        return true;
    }

    /** Runs the next event; false if there is none. */
    public boolean step() {
        Map.Entry<Long, Deque<Runnable>> next = moments.firstEntry();
        if (next == null) {
            return false;
        }
        now = next.getKey();
        Runnable task = next.getValue().remove();
        if (next.getValue().isEmpty()) {
            moments.pollFirstEntry();
        }
        task.run();
        return true;
    }
}
