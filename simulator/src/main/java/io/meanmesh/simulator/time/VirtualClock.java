package io.meanmesh.simulator.time;

import io.meanmesh.transport.Clock;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;

/**
 * A perfect clock in virtual time, which starts at the wall clock's 0.
 *
 * @param timers takes a delay and a task, and puts them on the queue
 */
public record VirtualClock(EventQueue events, BiConsumer<Long, Runnable> timers) implements Clock {
    @Override
    public long nanos() {
        return events.now();
    }

    @Override
    public long wallMillis() {
        return TimeUnit.NANOSECONDS.toMillis(events.now());
    }

    @Override
    public void after(long nanos, Runnable task) {
        timers.accept(nanos, task);
    }
}
