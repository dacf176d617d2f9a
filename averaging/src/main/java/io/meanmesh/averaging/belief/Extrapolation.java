package io.meanmesh.averaging.belief;

import io.meanmesh.averaging.live.Trend;

/**
 * A belief's state after a correction, from which any later block follows.
 *
 * @param block that of the correction; −1 before the first
 * @param values of that block
 * @param length of the values
 * @param end the last of them
 * @param slope for each sample after it
 * @param range the furthest that the slope carries the belief
 */
record Extrapolation(long block, double[] values, int length, double end, double slope, double range) {
    /**
     * A slope loses this share at each sample, so that a belief comes to rest.
     */
    private static final double DECAY = 0.005;

    /** A correction of more steps than this is a jump. From a search on indoor temperatures and on air quality. */
    private static final double JUMP_STEPS = 3.5;

    /** After a block, the slope is a mix of the trend's and of that in its last half. From a search, as above. */
    private static final double OVERALL_SHARE = 0.8;

    private static final double RECENT_SHARE = 0.3;

    /** The sum of a unit slope over so many samples. At the table's end it has stopped growing. */
    private static final double[] REACH = reaches(2048);

    static Extrapolation unknown(int length) {
        return new Extrapolation(-1, new double[length], length, 0, 0, 0);
    }

    double[] predict(long later) {
        if (later <= block) {
            return values;
        }
        double[] predicted = new double[length];
        long elapsed = (later - block - 1) * length;
        for (int i = 0; i < predicted.length; i++) {
            predicted[i] = after(elapsed + i);
        }
        return predicted;
    }

    /** The state once a later block has been corrected to these values. A jump is no sign of a trend. */
    Extrapolation corrected(long later, double[] corrected, BeliefSettings settings, double step, int lean) {
        Trend trend = settings.trend();
        double next = corrected[length - 1];
        long samples = (later - block) * length;
        double predicted = after(samples - 1);
        boolean steady = block >= 0 && Math.abs(next - predicted) < JUMP_STEPS * step;
        double derived = trend.gain() * (next - end) / (samples + trend.damping()) + trend.memory() * slope;
        int half = length / 2;
        if (settings.followsSignal() && half > 0) {
            derived = OVERALL_SHARE * derived + RECENT_SHARE * (next - corrected[length - 1 - half]) / half;
        }
        return new Extrapolation(
                later,
                corrected,
                length,
                next,
                steady ? derived + lean * slopeStep(later, trend, step) : 0,
                settings.rangeSteps() * step);
    }

    /** What a {@link SlopeHint} adds to the slope: about that of one step since the last correction. */
    double slopeStep(long later, Trend trend, double step) {
        return step / (later - block + trend.damping() + 1);
    }

    /** How far a unit slope carries a belief by so many samples after the next. */
    static double reach(long samples) {
        return REACH[(int) Math.min(samples, REACH.length - 1)];
    }

    /** How far the slope carries the belief if no correction ever follows. */
    double runOff() {
        return Math.abs(after(REACH.length) - end);
    }

    /** The value so many samples after the next. */
    double after(long samples) {
        return end + Math.max(-range, Math.min(range, slope * reach(samples)));
    }

    private static double[] reaches(int samples) {
        double[] sums = new double[samples];
        double slope = 1;
        double sum = 0;
        for (int i = 0; i < samples; i++) {
            sum += slope;
            sums[i] = sum;
            slope *= 1 - DECAY;
        }
        return sums;
    }
}
