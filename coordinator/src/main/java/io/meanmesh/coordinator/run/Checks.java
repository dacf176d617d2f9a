package io.meanmesh.coordinator.run;

import java.util.Map;

/**
 * How a run looks after its sensors.
 *
 * @param details whether to find out, for each sample, how many of its readings were filled in
 * @param units of the sensed quantities for which the operator gave one. For the others the agents' word is taken.
 */
public record Checks(Outliers outliers, boolean details, Map<String, String> units) {
    public static final Checks DEFAULT = new Checks(Outliers.WARN, false, Map.of());

    public String unit(String sensed) {
        return units.getOrDefault(sensed, "");
    }

    /** What to do about a node whose level is far from all the others'. */
    public enum Outliers {
        WARN,
        EXCLUDE,
        OFF
    }
}
