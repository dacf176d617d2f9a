package io.meanmesh.transport;

/** A state machine's time. */
public interface Clock {
    /** Time stands still. For a cluster that expects no faults, and reads its blocks on demand. */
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
        public void after(long nanos, Runnable task) {
            throw new IllegalStateException("this world has no timers");
        }
    };

    /** Monotonic, from any origin. */
    long nanos();

    /** Since 1970, by the machine's wall clock. It may be weeks wrong, and may jump. */
    long wallMillis();

    /** Runs a task on the state machine's thread. Any thread may ask. */
    void after(long nanos, Runnable task);
}
