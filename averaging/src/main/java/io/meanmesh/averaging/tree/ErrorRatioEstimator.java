package io.meanmesh.averaging.tree;

/**
 * How many times the error that was asked for a pass really adds, as earlier blocks found it. Correlation makes it over
 * 1.
 */
final class ErrorRatioEstimator {
    private double ratio = Double.NaN;

    /** @param initial serves until there is a block to go by */
    double expected(double initial) {
        return Double.isNaN(ratio) ? initial : ratio;
    }

    void update(double observed, double initial, int length) {
        // A short block says little, so more of them are averaged.
        double weight = Math.min(0.5, 0.05 + length / 1000.0);
        double previous = expected(initial);
        ratio = Math.max(0.7, previous + weight * (Math.min(observed, 4 * previous) - previous));
    }
}
