package io.meanmesh.coordinator.run;

import java.util.concurrent.TimeUnit;

/**
 * How a coordinator uses time. Times are in nanoseconds.
 *
 * @param timeout how long an answer may take, where faults are survived
 * @param interval between samples; 0 to read each block on demand
 * @param heartbeat how long a link may be silent; 0 for a default that suits the protocol
 * @param watched whether people follow the run, so that a live plan's results are stored at every audit
 */
public record Timing(Faults faults, long timeout, long interval, long heartbeat, boolean watched) {
    /** No timers at all. */
    public static final Timing NONE = new Timing(Faults.FATAL, 0, 0, 0, false);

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

    /** What a node or a link that fails does to a run. */
    public enum Faults {
        /** It ends the run. No timer is set, and an answer may take as long as it likes. */
        FATAL,
        SURVIVED
    }

    public Timing {
        if (interval < 0 || heartbeat < 0 || (faults == Faults.SURVIVED ? timeout <= 0 : interval > 0)) {
            throw new IllegalArgumentException("timeout " + timeout + " and interval " + interval);
        }
    }

    public Timing(long timeout, long interval, long heartbeat, boolean watched) {
        this(Faults.SURVIVED, timeout, interval, heartbeat, watched);
    }

    public Timing withInterval(long other) {
        return new Timing(faults, timeout, other, heartbeat, watched);
    }

    public boolean toleratesFaults() {
        return faults == Faults.SURVIVED;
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
