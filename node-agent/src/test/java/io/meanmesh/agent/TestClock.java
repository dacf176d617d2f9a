package io.meanmesh.agent;

import io.meanmesh.transport.Clock;
import java.util.Comparator;
import java.util.PriorityQueue;

/** Virtual time, which passes only while a test runs it. */
public final class TestClock implements Clock {
    public static final long MILLISECOND = 1_000_000;
    public static final long SECOND = 1000 * MILLISECOND;

    /** Far more than any test needs, so that timers that set each other for ever fail it. */
    private static final long MAX_TIMERS = 2_000_000;

    private final PriorityQueue<Timer> timers =
            new PriorityQueue<>(Comparator.comparingLong(Timer::at).thenComparingLong(Timer::number));
    private long now;
    private long count;

    private record Timer(long at, long number, Runnable task) {}

    @Override
    public long nanos() {
        return now;
    }

    @Override
    public long wallMillis() {
        throw new AssertionError("a node must not depend on the wall clock");
    }

    @Override
    public void after(long nanos, Runnable task) {
        if (++count > MAX_TIMERS) {
            throw new AssertionError("the timers never end");
        }
        timers.add(new Timer(now + Math.min(nanos, Long.MAX_VALUE - now), count, task));
    }

    long timersSet() {
        return count;
    }

    /** Lets time pass. A timer may call it too, to stand for a thread that blocks while the others go on. */
    public void run(long nanos) {
        long end = now + nanos;
        while (!timers.isEmpty() && timers.element().at() <= end) {
            Timer next = timers.remove();
            now = Math.max(now, next.at());
            next.task().run();
        }
        now = Math.max(now, end);
    }
}
