package io.meanmesh.coordinator.run;

import java.util.concurrent.TimeUnit;

/**
 * How a coordinator uses time. Both are in nanoseconds.
 *
 * @param patience how long an answer may take; 0 where no faults are expected, so that any fault ends the run
 * @param interval between samples; 0 to read each block on demand
 */
public record Timing(long patience, long interval) {
    /** No timers at all. */
    public static final Timing NONE = new Timing(0, 0);

    /** Ample for boards on a local network. */
    public static final long USUAL_PATIENCE = TimeUnit.SECONDS.toNanos(10);

    public Timing {
        if (patience < 0 || interval < 0 || (interval > 0 && patience == 0)) {
            throw new IllegalArgumentException("patience " + patience + " and interval " + interval);
        }
    }

    public boolean tolerant() {
        return patience > 0;
    }

    public boolean paced() {
        return interval > 0;
    }

    /** How often agents ask the time: about once a block, as those bytes are counted too. */
    public long pulse(int blockLength) {
        return Math.max(6 * patience, interval * blockLength);
    }
}
