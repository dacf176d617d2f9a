package io.meanmesh.coordinator.report;

import java.util.Map;

/**
 * What is known of a run before it starts.
 *
 * @param command that started it
 * @param settings its options as they were given, with no secrets
 * @param unit of the readings; empty if unknown, or if quantities are named
 * @param positions x and y in metres, by name; empty if unknown
 * @param paperSources whether the signals are independent unit Gaussians, for which the paper's bounds hold
 */
public record RunInfo(
        String command,
        String version,
        long seed,
        Map<String, String> settings,
        String unit,
        Map<String, double[]> positions,
        boolean paperSources) {}
