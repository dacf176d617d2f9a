package io.meanmesh.averaging.entropy;

/**
 * Goes through one band of coefficients and predicts each magnitude as a weighted sum of those already coded: the last
 * two, two running means, and the coefficients at the same time in the next coarser band, the parent. The weights are
 * empirical, and are part of the format. It uses plain arithmetic, so both ends get the same bits.
 */
final class MagnitudePredictor {
    /** Keeps the running means from decaying into slow denormal numbers. */
    private static final double FLOOR = 0x1p-10;

    private static final double LAST_WEIGHT = 0.26;
    private static final double BEFORE_LAST_WEIGHT = 0.12;
    private static final double FAST_MEAN_WEIGHT = 0.24;
    private static final double SLOW_MEAN_WEIGHT = 0.14;

    /** The sum of the four weights above, by which the first band, with no parent, is scaled up. */
    private static final double OWN_BAND_WEIGHT = 0.76;

    private static final double PARENT_WEIGHT = 0.08;
    private static final double PARENT_NEIGHBOUR_WEIGHT = 0.03;

    /** The fast mean follows about the last 5 magnitudes. */
    private static final double FAST_MEAN_RATE = 0.2;

    /** The slow mean follows about the last 33. */
    private static final double SLOW_MEAN_RATE = 0.03;

    /** A band's first prediction comes from the mean of this many of its parent's first magnitudes. */
    private static final int INITIAL_PARENTS = 8;

    /** The share of that mean that is predicted, as the finer bands of a smooth signal are weaker. */
    private static final double INITIAL_PARENT_SHARE = 0.4;

    private final float[] magnitudes;
    private final int start;
    private final int parentStart;
    private double last;
    private double beforeLast;
    private double fastMean;
    private double slowMean;

    /**
     * @param edges where each band starts, then the total length
     * @param first the magnitude expected at the start of band 0
     */
    MagnitudePredictor(float[] magnitudes, int[] edges, int band, double first) {
        this.magnitudes = magnitudes;
        start = edges[band];
        parentStart = band == 0 ? 0 : edges[band - 1];
        double guess = first;
        if (band > 0) {
            int count = Math.min(INITIAL_PARENTS, start - parentStart);
            double sum = 0;
            for (int i = 0; i < count; i++) {
                sum += magnitudes[parentStart + i];
            }
            guess = INITIAL_PARENT_SHARE * sum / count;
        }
        last = guess;
        beforeLast = guess;
        fastMean = guess;
        slowMean = guess;
    }

    double expected(int index) {
        double own = LAST_WEIGHT * last
                + BEFORE_LAST_WEIGHT * beforeLast
                + FAST_MEAN_WEIGHT * fastMean
                + SLOW_MEAN_WEIGHT * slowMean
                + FLOOR;
        if (start == 0) {
            return own / OWN_BAND_WEIGHT;
        }
        int parent = Math.min(parentStart + (index - start) / 2, start - 1);
        double around = magnitudes[Math.max(parent - 1, parentStart)] + magnitudes[Math.min(parent + 1, start - 1)];
        return own + PARENT_WEIGHT * magnitudes[parent] + PARENT_NEIGHBOUR_WEIGHT * around;
    }

    void record(int index, float magnitude) {
        magnitudes[index] = magnitude;
        beforeLast = last;
        last = magnitude;
        fastMean += (magnitude + FLOOR - fastMean) * FAST_MEAN_RATE;
        slowMean += (magnitude + FLOOR - slowMean) * SLOW_MEAN_RATE;
    }
}
