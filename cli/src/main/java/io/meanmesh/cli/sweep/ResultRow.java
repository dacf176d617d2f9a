package io.meanmesh.cli.sweep;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.stat.StatUtils;

/**
 * The results of one point for all its seeds: a row of the table and of results.csv.
 *
 * @param results in the order of their seeds, so that sums do not depend on how the runs were sharded
 * @param missing the seeds that were asked for but have no result
 */
record ResultRow(GridPoint point, List<RunResult> results, List<Long> missing) {
    /** What is measured, in the order of the columns. */
    enum Measure {
        RATE,
        WIRE_RATE,
        CONTROL_RATE,
        DISTORTION,
        ROUNDS,
        ALL_RATE,
        SAMPLES,
        STARTUP_BYTES,
        STEADY_RATE,
        AIRTIME_SECONDS,
        ENERGY_JOULES,
        BATTERY_DAYS,
        DUTY_CYCLE,
        COLLISIONS,

        // These follow from the others. The last three are for each node and sample.
        RMSE,
        DUTY_PERCENT,
        COLLISION_RATE,
        AIR_MILLISECONDS,
        MILLIJOULES;

        double of(RunResult run) {
            return switch (this) {
                case RATE -> run.rate();
                case WIRE_RATE -> run.wireRate();
                case CONTROL_RATE -> run.controlRate();
                case DISTORTION -> run.distortion();
                case ROUNDS -> run.rounds();
                case ALL_RATE -> run.wireRate() + run.controlRate();
                case SAMPLES -> run.samples();
                case STARTUP_BYTES -> run.startupBytes();
                case STEADY_RATE -> run.steadyRate();
                case AIRTIME_SECONDS -> run.airtimeSeconds();
                case ENERGY_JOULES -> run.energyJoules();
                case BATTERY_DAYS -> run.batteryDays();
                case DUTY_CYCLE -> run.dutyCycle();
                case COLLISIONS -> run.collisions();
                case DUTY_PERCENT -> 100 * run.dutyCycle();
                case COLLISION_RATE -> run.perSample(run.collisions());
                case RMSE -> Math.sqrt(run.distortion());
                case AIR_MILLISECONDS -> 1000 * run.perSample(run.airtimeSeconds());
                case MILLIJOULES -> 1000 * run.perSample(run.energyJoules());
            };
        }
    }

    /** A mean, and half the width of its 95% confidence interval. Each is NaN where there are too few values. */
    record Estimate(double mean, double margin) {
        static Estimate of(double[] values) {
            int count = values.length;
            if (count < 2) {
                return new Estimate(count == 0 ? Double.NaN : values[0], Double.NaN);
            }
            double t = new TDistribution(null, count - 1.0).inverseCumulativeProbability(0.975);
            return new Estimate(StatUtils.mean(values), t * Math.sqrt(StatUtils.variance(values) / count));
        }

        double low() {
            return mean - margin;
        }

        double high() {
            return mean + margin;
        }
    }

    static List<ResultRow> of(ParameterGrid grid, Function<RunResult.Key, Optional<RunResult>> runs) {
        return grid.points().stream()
                .map(point -> {
                    Function<Long, Optional<RunResult>> run = seed -> runs.apply(new RunResult.Key(point, seed));
                    return new ResultRow(
                            point,
                            grid.seeds().stream()
                                    .map(run)
                                    .flatMap(Optional::stream)
                                    .toList(),
                            grid.seeds().stream()
                                    .filter(seed -> run.apply(seed).isEmpty())
                                    .toList());
                })
                .toList();
    }

    static <K> Map<K, List<ResultRow>> group(List<ResultRow> rows, Function<ResultRow, K> key) {
        return rows.stream().collect(Collectors.groupingBy(key, LinkedHashMap::new, Collectors.toList()));
    }

    /** What a plot's markers of these rows stand for. */
    static String markers(List<ResultRow> rows) {
        LongSummaryStatistics runs =
                rows.stream().mapToLong(ResultRow::finished).summaryStatistics();
        String seeds = (runs.getMin() == runs.getMax() ? "" : runs.getMin() + " to ") + runs.getMax();
        return runs.getMax() == 1
                ? "Markers: one seed"
                : "Markers: means of " + seeds + " seeds, with 95% confidence intervals";
    }

    boolean missed() {
        return count(RunResult.Ending.MISSED) > 0;
    }

    /** The mean over the finished runs, including those that missed their target. */
    Estimate estimate(Measure measure) {
        return Estimate.of(results.stream()
                .filter(RunResult::finished)
                .mapToDouble(measure::of)
                .toArray());
    }

    long finished() {
        return results.stream().filter(RunResult::finished).count();
    }

    long count(RunResult.Ending ending) {
        return results.stream().filter(run -> run.ending() == ending).count();
    }

    /** The reason of the run that ended worst; empty if all met their target. */
    String reason() {
        return results.stream()
                .max(Comparator.comparing(RunResult::ending))
                .map(RunResult::reason)
                .orElse("");
    }
}
