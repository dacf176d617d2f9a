package io.meanmesh.averaging.audit;

import io.meanmesh.averaging.signal.Logs;

/**
 * A run's audited distortion so far, as a share of its target. What one block leaves unused, the next may use; and the
 * margin for the audit's own error shrinks as blocks add up.
 */
public final class DistortionBudget {
    /**
     * Callers of {@link #limit} cap an audit's deviation at this share of the target. The margins grow with the
     * deviation, so without a cap a very uncertain audit would never let a block end.
     */
    public static final double MAX_DEVIATION = 0.2;

    /** The margin, in standard deviations of the audit's error. */
    private static final double TARGET_MARGIN = 1.2;
    /** A run this little over its target is not worth another pass. */
    private static final double RUN_TOLERANCE = 0.025;

    /** The contract's own limit is kept this many deviations away. That is what binds in a run of few blocks. */
    private static final double LIMIT_MARGIN = 3;

    private static final double MAX_RUN_RATIO = 1.1;
    private static final double MAX_BLOCK_RATIO = 1.3;
    private static final double MIN_AIM = 0.6;
    private static final double MAX_AIM = 1.08;

    /** A longer run gives the audit more chances of a rare large error, so past this each block keeps further off. */
    private static final double LONG_RUN_BLOCKS = 16;

    private double blocks;
    private double samples;
    private double sum;
    private double variance;
    private double lastDeviation;

    /** The share of the target that the next block should aim at. */
    public double aim(int length) {
        return Math.max(MIN_AIM, Math.min(MAX_AIM - extraMargin(lastDeviation), allowance(0, length, lastDeviation)));
    }

    /** The largest share of the target at which a block may end, if audited with this deviation. */
    public double limit(int length, double deviation) {
        return Math.min(
                MAX_BLOCK_RATIO - 2 * deviation - extraMargin(deviation),
                Math.max(MIN_AIM, allowance(RUN_TOLERANCE, length, deviation)));
    }

    /** Enters a finished block's audit, divided by its target. */
    public void record(int length, Measure ratio) {
        blocks++;
        samples += length;
        sum += length * Math.min(ratio.value(), MAX_BLOCK_RATIO);
        lastDeviation = Math.min(ratio.deviation(), 0.25);
        variance += lastDeviation * length * lastDeviation * length;
    }

    private double extraMargin(double deviation) {
        return blocks <= LONG_RUN_BLOCKS
                ? 0
                : Math.min(0.2, deviation * Math.min(1.5, Logs.log2(blocks / LONG_RUN_BLOCKS) / 2));
    }

    private double allowance(double tolerance, int length, double deviation) {
        double totalSamples = samples + length;
        double error = Math.sqrt(variance + deviation * length * deviation * length);
        double maxSum = Math.min(
                totalSamples - TARGET_MARGIN * error,
                (MAX_RUN_RATIO - RUN_TOLERANCE) * totalSamples - LIMIT_MARGIN * error);
        return (maxSum + tolerance * totalSamples - sum) / length;
    }
}
