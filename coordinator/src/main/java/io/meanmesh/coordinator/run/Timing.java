package io.meanmesh.coordinator.run;

import java.util.concurrent.TimeUnit;

/**
 * How a coordinator uses time. Times are in nanoseconds.
 *
 * @param timeout how long an answer may take; 0 where no faults are expected, so that any fault ends the run
 * @param interval between samples; 0 to read each block on demand
 * @param heartbeat how long a link may be silent; 0 for a default that suits the protocol
 * @param watched whether people follow the run, so that a live plan's results are stored at every audit
 */
public record Timing(long timeout, long interval, long heartbeat, boolean watched) {
    /** No timers at all. */
    public static final Timing NONE = new Timing(0, 0);

    /** Ample for boards on a local network. */
    public static final long DEFAULT_TIMEOUT = TimeUnit.SECONDS.toNanos(10);

    /**
     * By default a live link may be silent for so many samples, or so many blocks. A heartbeat then costs 0.13 bits a
     * sample at most.
     */
    private static final int SILENT_SAMPLES = 60;

    private static final int SILENT_BLOCKS = 4;

    /** Ten years, which leaves a few heartbeats room in a long. */
    private static final double MAX_HEARTBEAT = 3.2e17;

    public Timing {
        if (timeout < 0 || interval < 0 || heartbeat < 0 || (interval > 0 && timeout == 0)) {
            throw new IllegalArgumentException("timeout " + timeout + " and interval " + interval);
        }
    }

    public Timing(long timeout, long interval) {
        this(timeout, interval, 0, false);
    }

    public Timing withInterval(long other) {
        return new Timing(timeout, other, heartbeat, watched);
    }

    public boolean toleratesFaults() {
        return timeout > 0;
    }

    public boolean hasGrid() {
        return interval > 0;
    }

    /**
     * How often agents send the coordinator a heartbeat in lock step: about once a block, as those bytes are counted
     * too.
     */
    public long heartbeatInterval(int blockLength) {
        return heartbeat > 0 ? heartbeat : Math.max(6 * timeout, interval * blockLength);
    }

    /** How long a link of a live plan may be silent. */
    public long liveHeartbeat(int blockLength) {
        double silence = (double) interval * Math.max(SILENT_SAMPLES, (long) SILENT_BLOCKS * blockLength);
        return heartbeat > 0 ? heartbeat : Math.max(timeout, (long) Math.min(MAX_HEARTBEAT, silence));
    }
}
