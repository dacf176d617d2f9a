package io.meanmesh.transport;

import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.function.BooleanSupplier;

/** Virtual time. Tasks of one moment run in the order in which they were set. */
public final class TestClock implements Clock {
    /** So many tasks in one moment are a timer that sets itself again and again. */
    private static final int MAX_AT_ONCE = 100_000;

    private final PriorityQueue<Task> tasks =
            new PriorityQueue<>(Comparator.comparingLong(Task::at).thenComparingLong(Task::order));
    private long now;
    private long order;
    private int atOnce;

    private record Task(long at, long order, Runnable work) {}

    @Override
    public long nanos() {
        return now;
    }

    @Override
    public long wallMillis() {
        return 0;
    }

    @Override
    public void after(long nanos, Runnable task) {
        tasks.add(new Task(now + nanos, order++, task));
    }

    public void run(long nanos) {
        runUntil(() -> false, nanos);
    }

    /** Returns false if the time has passed first. */
    public boolean runUntil(BooleanSupplier done, long nanos) {
        long end = now + nanos;
        while (!done.getAsBoolean()) {
            if (tasks.isEmpty() || tasks.element().at() > end) {
                now = end;
                return false;
            }
            Task next = tasks.remove();
            atOnce = next.at() == now ? atOnce + 1 : 0;
            if (atOnce > MAX_AT_ONCE) {
                throw new AssertionError("time stands still");
            }
            now = next.at();
            next.work().run();
        }
        return true;
    }
}
