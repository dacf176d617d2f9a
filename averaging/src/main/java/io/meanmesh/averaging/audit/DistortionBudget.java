package io.meanmesh.averaging.audit;

import io.meanmesh.averaging.signal.Logs;

/**
 * A run's audited distortion so far, as a share of its target. What one block leaves unused, the next may use; and the
 * margin for the audit's own error shrinks as blocks add up.
 */
public final class DistortionBudget {
    /** The margin, in standard deviations of the audit's error. */
    private static final double CAUTION = 1.2;
    /** A run this little over its target is not worth another pass. */
    private static final double ROOM = 0.025;

    /** The contract's own limit is kept this many deviations away. That is what binds in a run of few blocks. */
    private static final double SURE = 3;

    private static final double MOST_FOR_A_RUN = 1.1;
    private static final double MOST_FOR_A_BLOCK = 1.3;
    private static final double LEAST_AIM = 0.6;
    private static final double MOST_AIM = 1.08;

    /** A longer run gives the audit more chances of a rare large error, so past this each block keeps further off. */
    private static final double SHORT_RUN = 16;

    private double blocks;
    private double samples;
    private double sum;
    private double variance;
    private double lastDeviation;

    /** The share of the target that the next block should aim at. */
    public double aim(int length) {
        return Math.max(LEAST_AIM, Math.min(MOST_AIM - extraMargin(lastDeviation), room(0, length, lastDeviation)));
    }

    /** The largest share of the target at which a block may end, if audited with this deviation. */
    public double limit(int length, double deviation) {
        return Math.min(
                MOST_FOR_A_BLOCK - 2 * deviation - extraMargin(deviation),
                Math.max(LEAST_AIM, room(ROOM, length, deviation)));
    }

    /** Enters a finished block's audit, divided by its target. */
    public void record(int length, Measure share) {
        blocks++;
        samples += length;
        sum += length * Math.min(share.value(), MOST_FOR_A_BLOCK);
        lastDeviation = Math.min(share.deviation(), 0.25);
        variance += lastDeviation * length * lastDeviation * length;
    }

    private double extraMargin(double deviation) {
        return blocks <= SHORT_RUN ? 0 : Math.min(0.2, deviation * Math.min(1.5, Logs.log2(blocks / SHORT_RUN) / 2));
    }

    private double room(double over, int length, double deviation) {
        double all = samples + length;
        double error = Math.sqrt(variance + deviation * length * deviation * length);
        double most = Math.min(all - CAUTION * error, (MOST_FOR_A_RUN - ROOM) * all - SURE * error);
        return (most + over * all - sum) / length;
    }
}
