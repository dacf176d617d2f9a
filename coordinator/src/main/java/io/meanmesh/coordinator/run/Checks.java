package io.meanmesh.coordinator.run;

/**
 * How a run looks after its sensors.
 *
 * @param details whether to find out, for each sample, how many of its readings were filled in
 * @param unit as the operator gave it; empty to take the agents' word
 */
public record Checks(Outliers outliers, boolean details, String unit) {
    public static final Checks DEFAULT = new Checks(Outliers.WARN, false, "");

    /** What to do about a node whose level is far from all the others'. */
    public enum Outliers {
        WARN,
        EXCLUDE,
        OFF
    }
}
