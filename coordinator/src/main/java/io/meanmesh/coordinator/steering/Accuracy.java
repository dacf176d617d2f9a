package io.meanmesh.coordinator.steering;

/**
 * What an audit of a live plan has found, as mean square errors.
 *
 * @param distortion of all nodes' estimates
 * @param ownDistortion of the average that the coordinator has heard
 */
record Accuracy(double distortion, double ownDistortion) {
    static final Accuracy UNKNOWN = new Accuracy(Double.NaN, Double.NaN);

    /** For a spread, whose mean's error adds to its own. */
    Accuracy plus(Accuracy mean) {
        return new Accuracy(distortion + mean.distortion, ownDistortion + mean.distortion);
    }

    boolean isKnown() {
        return !Double.isNaN(distortion);
    }
}
