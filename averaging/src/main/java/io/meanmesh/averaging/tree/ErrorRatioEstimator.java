package io.meanmesh.averaging.tree;

/**
 * A moving average, over blocks, of the distortion that a pass really adds divided by the distortion asked of it. The
 * ratio is over 1 where the nodes' errors are correlated.
 */
final class ErrorRatioEstimator {

    /** The weight of a very short block, whose ratio is mostly chance: about 20 such blocks are averaged. */
    private static final double MIN_WEIGHT = 0.05;

    /** The weight of a long block. The average then follows a change in the signals within a few blocks. */
    private static final double MAX_WEIGHT = 0.5;

    /** Between the two, the weight grows by the block's length over this. */
    private static final double SAMPLES_PER_UNIT_WEIGHT = 1000;

    /**
     * One block counts as at most this many times the average, so that an outlier does not make later blocks costly.
     */
    private static final double MAX_GROWTH = 4;

    /** The floor on the average, so that a few blocks with little error do not make the next pass far too coarse. */
    private static final double MIN_RATIO = 0.7;

    /** NaN until the first block has been measured. */
    private double ratio = Double.NaN;

    /** The ratio to plan with: the average so far, or {@code initial} before the first block. */
    double expected(double initial) {
        return Double.isNaN(ratio) ? initial : ratio;
    }

    void update(double observed, double initial, int length) {

        double weight = Math.min(MAX_WEIGHT, MIN_WEIGHT + length / SAMPLES_PER_UNIT_WEIGHT);
        double previous = expected(initial);
        ratio = Math.max(MIN_RATIO, previous + weight * (Math.min(observed, MAX_GROWTH * previous) - previous));
    }
}
