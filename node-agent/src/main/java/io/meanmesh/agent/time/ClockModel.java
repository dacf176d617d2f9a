package io.meanmesh.agent.time;

import java.util.concurrent.TimeUnit;

/**
 * Follows the drift of this node's clock against the sampling grid, so that under a live plan it need seldom ask for
 * the time. All values are nanoseconds on the node's monotonic clock.
 */
final class ClockModel {
    /** Over a shorter time, the network's jitter hides the drift. */
    private static final long MIN_BASELINE = TimeUnit.SECONDS.toNanos(30);

    /** No working crystal is further off than 200 ppm. */
    private static final double MAX_DRIFT = 2e-4;

    /** The time between two measurements changes by at most these factors. */
    private static final double MAX_GROWTH = 8;

    private static final double MIN_GROWTH = 0.5;

    private boolean known;
    private long origin;
    private long measuredAt;
    private double drift;

    /** The last prediction's error, and how far ahead it had looked. */
    private long error;

    private long baseline;

    void measured(long newOrigin, long now) {
        baseline = known ? now - measuredAt : 0;
        error = known ? newOrigin - origin(now) : 0;
        // An error that no crystal could cause is a jump of the grid, or a slow answer, and says nothing of the drift.
        if (baseline >= MIN_BASELINE && Math.abs(drift + (double) error / baseline) <= MAX_DRIFT) {
            drift += (double) error / baseline;
        }
        known = true;
        origin = newOrigin;
        measuredAt = now;
    }

    /** The grid has changed. The drift is the crystal's, and stays. */
    void forgetOrigin() {
        known = false;
    }

    /** Makes a measurement due. */
    void expire() {
        baseline = 0;
    }

    /** When tick 0 was due, as it seems now. */
    long origin(long now) {
        return origin + (long) (drift * (now - measuredAt));
    }

    /**
     * Whether to measure again, so that the error stays within a tolerance and measurements are at most so far apart.
     */
    boolean isDue(long now, long tolerance, long maxInterval) {
        double growth = Math.max(MIN_GROWTH, Math.min(MAX_GROWTH, tolerance / (1.0 + Math.abs(error))));
        return !known || now - measuredAt >= Math.min((double) maxInterval, growth * baseline);
    }
}
