package io.meanmesh.cli.sweep;

import io.meanmesh.simulator.Outcome;
import io.meanmesh.simulator.field.FieldReport;
import java.util.List;
import java.util.Optional;

/**
 * The result of one simulation. The components' names are keys of the journal.
 *
 * @param reason why it ended as it did; empty if the target was met
 * @param rounds the mean number of rounds in a block
 * @param samples NaN in a run of an earlier release, as are all later components
 * @param airtimeSeconds NaN without radios or faults
 * @param energyJoules NaN without a radio, as is {@code batteryDays}
 * @param dutyCycle NaN without a shared channel, as is {@code collisions}
 */
record RunResult(
        GridPoint point,
        long seed,
        Ending ending,
        String reason,
        double rate,
        double wireRate,
        double controlRate,
        double distortion,
        double rounds,
        double samples,
        double startupBytes,
        double steadyRate,
        double airtimeSeconds,
        double energyJoules,
        double batteryDays,
        double dutyCycle,
        double collisions) {
    /** The keys that the releases did not write. */
    static final List<String> LATER_KEYS = List.of(
            "samples",
            "startup_bytes",
            "steady_rate",
            "airtime_seconds",
            "energy_joules",
            "battery_days",
            "duty_cycle",
            "collisions");

    /** How a run ended, from best to worst. Only runs that met or missed their target have figures. */
    enum Ending {
        MET,
        MISSED,
        REFUSED,
        FAILED
    }

    /** Identifies a run within a sweep. */
    record Key(GridPoint point, long seed) {}

    static RunResult of(Key key, Outcome outcome, Optional<FieldReport> field) {
        Optional<FieldReport.Channel> channel =
                field.filter(report -> key.point().field().hasChannel()).map(FieldReport::channel);
        return new RunResult(
                key.point(),
                key.seed(),
                outcome.met() ? Ending.MET : Ending.MISSED,
                outcome.reason().orElse(""),
                outcome.rate(),
                outcome.wireRate(),
                outcome.controlRate(),
                outcome.headline().distortion(),
                (double) outcome.traffic().rounds() / outcome.setup().blocks(),
                (double) outcome.samples(),
                (double) outcome.startup().bytes(),
                outcome.steadyRate(),
                field.map(FieldReport::airSeconds).orElse(Double.NaN),
                field.map(FieldReport::joules).orElse(Double.NaN),
                field.map(report -> report.shortestLived().batteryDays()).orElse(Double.NaN),
                channel.map(FieldReport.Channel::dutyCycle).orElse(Double.NaN),
                channel.map(shared -> (double) shared.collisions()).orElse(Double.NaN));
    }

    static RunResult stopped(Key key, Ending ending, String reason) {
        return new RunResult(key.point(), key.seed(), ending, reason, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
    }

    /** A total of this run, for each of its nodes and samples. */
    double perSample(double total) {
        return total / point.nodes() / samples;
    }

    Key key() {
        return new Key(point, seed);
    }

    boolean finished() {
        return ending == Ending.MET || ending == Ending.MISSED;
    }
}
