package io.meanmesh.coordinator.service;

import io.meanmesh.coordinator.run.Checks;
import picocli.CommandLine.Option;

/** The options that guard against sensors that lie. */
public final class CheckOptions {
    @Option(
            names = "--outliers",
            paramLabel = "ACTION",
            description = "About a node far from all others: warn (default), exclude until it recovers, or off.")
    Checks.Outliers outliers = Checks.Outliers.WARN;

    @Option(
            names = "--details",
            description = "Add the counts \"contributors\" and \"filled\" to each row of --output.")
    boolean details;

    /** With the unit that the operator gave; empty if none. */
    public Checks checks(String unit) {
        return new Checks(outliers, details, unit);
    }
}
