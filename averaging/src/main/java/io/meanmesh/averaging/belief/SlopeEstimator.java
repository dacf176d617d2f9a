package io.meanmesh.averaging.belief;

/**
 * A writer's estimate of its signal's slope. It keeps moving averages of each sample's change, from quick to slow, and
 * trusts the one that has lately predicted best. On noise or a random walk, that is no slope at all.
 */
final class SlopeEstimator {
    /** The weight of each average's latest change. The first stays 0. */
    private static final double[] WEIGHTS = {0, 0.02, 0.06, 0.18, 0.5};

    /** A score forgets this share at each sample. */
    private static final double FORGETTING = 0.01;

    /** A change, or a prediction's error, counts for at most so many bands. A jump is no sign of a trend. */
    private static final double MAX_BANDS = 3;

    private final double[] slopes = new double[WEIGHTS.length];

    /** The squared errors, in bands, that each would have made if it had been sent with every correction. */
    private final double[] scores = new double[WEIGHTS.length];

    // As of the last correction.
    private final double[] sentSlopes = new double[WEIGHTS.length];
    private double sentValue;
    private long sentSample = -1;

    private double last = Double.NaN;
    private long lastSample = -1;

    /** Takes the signal. A sample may come again, with a newer value. */
    void add(long sample, double value, double band) {
        double limit = MAX_BANDS * band;
        double change = Double.isNaN(last) ? 0 : Math.max(-limit, Math.min(limit, value - last));
        boolean isNew = sample != lastSample;
        double reach = isNew && sentSample >= 0 ? Extrapolation.reach(sample - sentSample - 1) : 0;
        for (int i = 0; i < slopes.length; i++) {
            slopes[i] += WEIGHTS[i] * (change - (isNew ? slopes[i] : 0));
            if (reach > 0 && band > 0) {
                double miss = Math.min(limit, Math.abs(value - sentValue - sentSlopes[i] * reach)) / band;
                scores[i] += miss * miss - FORGETTING * scores[i];
            }
        }
        last = value;
        lastSample = sample;
    }

    /** The slope to send with a correction of the last sample. */
    double slope() {
        int best = 0;
        for (int i = 1; i < scores.length; i++) {
            best = scores[i] < scores[best] ? i : best;
        }
        return slopes[best];
    }

    /** The last sample has been corrected. */
    void corrected() {
        System.arraycopy(slopes, 0, sentSlopes, 0, slopes.length);
        sentValue = last;
        sentSample = lastSample;
    }
}
