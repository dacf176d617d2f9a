package io.meanmesh.coordinator.live.record;

/**
 * What an audit of a live plan has found, as mean square errors.
 *
 * @param distortion of all nodes' estimates
 * @param ownDistortion of the average that the coordinator has heard
 */
record Accuracy(double distortion, double ownDistortion) {
    static final Accuracy UNKNOWN = new Accuracy(Double.NaN, Double.NaN);

    /** With the error of a quantity that this one needs. */
    Accuracy plus(Accuracy need) {
        return new Accuracy(distortion + need.distortion, ownDistortion + need.distortion);
    }

    boolean isKnown() {
        return !Double.isNaN(distortion);
    }
}
