package io.meanmesh.averaging.audit;

import io.meanmesh.averaging.signal.Logs;

/**
 * Keeps the audited distortion of an epoch's blocks, as a ratio to the target, and says how much the next block may
 * have. What one block leaves unused the next may use, and the margin for the audit's own error shrinks as blocks add
 * up. A target counts as met if the mean is at most 1.1 times it, and no block is over 1.5 times it.
 */
public final class DistortionBudget {
    /**
     * Callers of {@link #limit} cap an audit's deviation at this share of the target. The margins grow with the
     * deviation, so without a cap a very uncertain audit would never let a block end.
     */
    public static final double MAX_DEVIATION = 0.2;

    /**
     * The mean is held this many standard deviations of the audit's error under the target: about nine times in ten,
     * the true mean is under it too.
     */
    private static final double TARGET_MARGIN = 1.2;
    /** A mean that is this share over the target is not worth another pass. */
    private static final double RUN_TOLERANCE = 0.025;

    /**
     * The mean is also held this many standard deviations under {@link #MAX_RUN_RATIO}. That binds while blocks are
     * few.
     */
    private static final double LIMIT_MARGIN = 3;

    /** The highest mean that counts as meeting the target. */
    private static final double MAX_RUN_RATIO = 1.1;
    /** The highest ratio for one block. The rest of the way to 1.5 is left for the audit's error. */
    private static final double MAX_BLOCK_RATIO = 1.3;
    /** A block never aims lower to make up for earlier ones. This ratio costs 0.37 bit a sample in each description. */
    private static final double MIN_AIM = 0.6;
    /** A block never aims higher, which leaves it room to miss its aim and still end under {@link #MAX_BLOCK_RATIO}. */
    private static final double MAX_AIM = 1.08;

    /**
     * More blocks give the audit more chances of a rare large error, so after this many each keeps an extra margin.
     * Without it, one of 2,000 short blocks was over 1.5 times the target; it costs 3% more bits.
     */
    private static final double LONG_RUN_BLOCKS = 16;

    /** The cap on a recorded deviation, so that one very uncertain audit does not tighten all later blocks. */
    private static final double MAX_RECORDED_DEVIATION = 0.25;

    /** The extra margin grows by half a standard deviation each time that the blocks double, up to this many. */
    private static final double MAX_EXTRA_DEVIATIONS = 1.5;

    /** The cap on the extra margin, as a share of the target. */
    private static final double MAX_EXTRA_MARGIN = 0.2;

    private double blocks;
    private double samples;
    /** The blocks' ratios, each times its length. */
    private double sum;
    /** The variance of the audit's error in {@link #sum}. */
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

    /** Records a finished block's audit, divided by its target. */
    public void record(int length, Measure ratio) {
        blocks++;
        samples += length;
        sum += length * Math.min(ratio.value(), MAX_BLOCK_RATIO);
        lastDeviation = Math.min(ratio.deviation(), MAX_RECORDED_DEVIATION);
        variance += lastDeviation * length * lastDeviation * length;
    }

    private double extraMargin(double deviation) {
        return blocks <= LONG_RUN_BLOCKS
                ? 0
                : Math.min(
                        MAX_EXTRA_MARGIN,
                        deviation * Math.min(MAX_EXTRA_DEVIATIONS, Logs.log2(blocks / LONG_RUN_BLOCKS) / 2));
    }

    /** The highest ratio for the next block that keeps the mean within both margins. */
    private double allowance(double tolerance, int length, double deviation) {
        double totalSamples = samples + length;
        double error = Math.sqrt(variance + deviation * length * deviation * length);
        double maxSum = Math.min(
                totalSamples - TARGET_MARGIN * error,
                (MAX_RUN_RATIO - RUN_TOLERANCE) * totalSamples - LIMIT_MARGIN * error);
        return (maxSum + tolerance * totalSamples - sum) / length;
    }
}
