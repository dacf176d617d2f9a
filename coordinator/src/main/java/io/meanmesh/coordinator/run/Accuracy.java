package io.meanmesh.coordinator.run;

/**
 * The mean square errors of one quantity, by an audit or by the truth. Each is NaN where it is not known.
 *
 * @param distortion of all nodes' estimates
 * @param averageDistortion of the average that the coordinator has, its coding included
 */
public record Accuracy(double distortion, double averageDistortion) {
    public static final Accuracy UNKNOWN = new Accuracy(Double.NaN, Double.NaN);

    /** That of an aggregate which scales these errors, and adds the distortion of the quantities that it needs. */
    public Accuracy finished(double errorFactor, double ofNeeds) {
        return new Accuracy(errorFactor * distortion + ofNeeds, errorFactor * averageDistortion + ofNeeds);
    }

    public boolean isKnown() {
        return !Double.isNaN(distortion);
    }
}
