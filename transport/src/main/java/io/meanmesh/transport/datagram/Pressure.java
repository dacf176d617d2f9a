package io.meanmesh.transport.datagram;

import io.meanmesh.transport.Neighbours;

/**
 * Tells how short a node runs of its duty cycle, so that bands can widen. Its frames fill a leaky bucket, so that a
 * burst is let through, and a lasting excess is spread evenly over the hour.
 */
final class Pressure {
    /** The share of the duty cycle that frames may use for good. The rest is for elections and for the coordinator. */
    static final double STEADY_SHARE = 0.6;

    // In shares of an hour's airtime: the bucket's levels, and the hour's use, from no pressure to the most.
    private static final double FIRST_LEVEL = 0.25;
    private static final double LAST_LEVEL = 0.45;
    private static final double FIRST_USE = 0.9;
    private static final double LAST_USE = 0.95;

    private final double limit;
    private double level;
    private long at;

    /** @param limit a share of the time */
    Pressure(double limit) {
        this.limit = limit;
    }

    void add(long now, long airtime) {
        level = level(now) + (limit < 1 ? airtime / limit / DutyCycle.HOUR : 0);
        at = now;
    }

    /** @param use the share of the hour's airtime that is used */
    int steps(long now, double use) {
        double excess = Math.max(
                (level(now) - FIRST_LEVEL) / (LAST_LEVEL - FIRST_LEVEL), (use - FIRST_USE) / (LAST_USE - FIRST_USE));
        return (int) Math.ceil(Neighbours.MAX_PRESSURE * Math.max(0, Math.min(1, excess)));
    }

    private double level(long now) {
        return Math.max(0, level - STEADY_SHARE * (now - at) / DutyCycle.HOUR);
    }
}
