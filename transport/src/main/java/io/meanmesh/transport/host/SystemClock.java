package io.meanmesh.transport.host;

import io.meanmesh.transport.Clock;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/**
 * The machine's clocks, with timers on one thread.
 *
 * @param onCrash is told of whatever a task throws, which the executor would keep to itself
 * @param alive once it is false, tasks are dropped
 */
public record SystemClock(ScheduledExecutorService thread, Consumer<Throwable> onCrash, BooleanSupplier alive)
        implements Clock {
    /** A thread that does not keep the process alive. */
    public static ScheduledExecutorService thread(String name) {
        return Executors.newSingleThreadScheduledExecutor(task -> {
            Thread thread = new Thread(task, name);
            thread.setDaemon(true);
            return thread;
        });
    }

    @Override
    public long nanos() {
        return System.nanoTime();
    }

    @Override
    public long wallMillis() {
        return System.currentTimeMillis();
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored")
    public void after(long nanos, Runnable task) {
        Runnable guarded = () -> {
            try {
                if (alive.getAsBoolean()) {
                    task.run();
                }
            } catch (RuntimeException | Error e) {
                onCrash.accept(e);
            }
        };
        try {
            thread.schedule(guarded, nanos, TimeUnit.NANOSECONDS);
        } catch (RejectedExecutionException e) {
            if (!thread.isShutdown()) {
                throw e;
            }
        }
    }
}
