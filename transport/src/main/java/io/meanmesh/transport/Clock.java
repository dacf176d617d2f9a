package io.meanmesh.transport;

import java.util.function.BooleanSupplier;

/** A state machine's time. */
public interface Clock {
    /** Time stands still, so no timer is ever due. For a cluster that expects no faults, and reads blocks on demand. */
    Clock NONE = new Clock() {
        @Override
        public long nanos() {
            return 0;
        }

        @Override
        public long wallMillis() {
            return 0;
        }

        @Override
        public void after(long nanos, Runnable task) {}
    };

    /** What sets a clock's timers. */
    @FunctionalInterface
    interface Timers {
        void after(long nanos, Runnable task);
    }

    /** Monotonic, from any origin. */
    long nanos();

    /** Since 1970, by the machine's wall clock. It may be weeks wrong, and may jump. */
    long wallMillis();

    /** Runs a task on the state machine's thread. Any thread may ask. */
    void after(long nanos, Runnable task);

    /** A clock with this one's time, whose timers are set in another way: guarded, say, or dropped after an end. */
    default Clock withTimers(Timers timers) {
        return new Clock() {
            @Override
            public long nanos() {
                return Clock.this.nanos();
            }

            @Override
            public long wallMillis() {
                return Clock.this.wallMillis();
            }

            @Override
            public void after(long nanos, Runnable task) {
                timers.after(nanos, task);
            }
        };
    }

    /** A clock whose timers do nothing if a test fails when they are due. */
    default Clock onlyWhile(BooleanSupplier test) {
        return withTimers((nanos, task) -> after(nanos, () -> {
            if (test.getAsBoolean()) {
                task.run();
            }
        }));
    }
}
