package io.meanmesh.coordinator.run;

import java.util.concurrent.TimeUnit;

/**
 * How a coordinator uses time. Both are in nanoseconds.
 *
 * @param timeout how long an answer may take; 0 where no faults are expected, so that any fault ends the run
 * @param interval between samples; 0 to read each block on demand
 */
public record Timing(long timeout, long interval) {
    /** No timers at all. */
    public static final Timing NONE = new Timing(0, 0);

    /** Ample for boards on a local network. */
    public static final long DEFAULT_TIMEOUT = TimeUnit.SECONDS.toNanos(10);

    public Timing {
        if (timeout < 0 || interval < 0 || (interval > 0 && timeout == 0)) {
            throw new IllegalArgumentException("timeout " + timeout + " and interval " + interval);
        }
    }

    public boolean toleratesFaults() {
        return timeout > 0;
    }

    public boolean hasGrid() {
        return interval > 0;
    }

    /** How often agents send a heartbeat: about once a block, as those bytes are counted too. */
    public long heartbeatInterval(int blockLength) {
        return Math.max(6 * timeout, interval * blockLength);
    }
}
