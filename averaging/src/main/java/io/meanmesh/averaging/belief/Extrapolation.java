package io.meanmesh.averaging.belief;

import io.meanmesh.averaging.live.Trend;

/**
 * A belief's state after a correction, from which any later block follows.
 *
 * @param block that of the correction; −1 before the first
 * @param values of that block
 * @param slope for each sample after it
 */
record Extrapolation(long block, double[] values, double slope) {
    /**
     * A slope loses this share at each sample, so that a dead link's belief comes to rest within 200 times the slope.
     */
    private static final double DECAY = 0.005;

    /** The sum of a unit slope over so many samples. At the table's end it has stopped growing. */
    private static final double[] REACH = reach(2048);

    static Extrapolation unknown(int length) {
        return new Extrapolation(-1, new double[length], 0);
    }

    double[] predict(long later) {
        if (later <= block) {
            return values;
        }
        double[] predicted = new double[values.length];
        long elapsed = (later - block - 1) * values.length;
        for (int i = 0; i < predicted.length; i++) {
            predicted[i] = end() + slope * REACH[(int) Math.min(elapsed + i, REACH.length - 1)];
        }
        return predicted;
    }

    /** The state once a later block has been corrected to these values. A jump is no sign of a trend. */
    Extrapolation corrected(long later, double[] corrected, Trend trend, double jump) {
        double end = corrected[corrected.length - 1];
        long samples = (later - block) * corrected.length;
        double predicted = end() + slope * REACH[(int) Math.min(samples - 1, REACH.length - 1)];
        boolean steady = block >= 0 && Math.abs(end - predicted) < jump;
        return new Extrapolation(
                later,
                corrected,
                steady ? trend.gain() * (end - end()) / (samples + trend.damping()) + trend.memory() * slope : 0);
    }

    private double end() {
        return values[values.length - 1];
    }

    private static double[] reach(int samples) {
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
