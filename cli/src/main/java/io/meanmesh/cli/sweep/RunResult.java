package io.meanmesh.cli.sweep;

import io.meanmesh.simulator.Outcome;

/**
 * The result of one simulation. The components' names are keys of the journal.
 *
 * @param reason why it ended as it did; empty if the target was met
 * @param rounds the mean number of rounds in a block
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
        double rounds) {
    /** How a run ended, from best to worst. Only runs that met or missed their target have figures. */
    enum Ending {
        MET,
        MISSED,
        REFUSED,
        FAILED
    }

    /** Identifies a run within a sweep. */
    record Key(GridPoint point, long seed) {}

    static RunResult of(Key key, Outcome outcome) {
        return new RunResult(
                key.point(),
                key.seed(),
                outcome.met() ? Ending.MET : Ending.MISSED,
                outcome.reason().orElse(""),
                outcome.rate(),
                outcome.wireRate(),
                outcome.controlRate(),
                outcome.headline().distortion(),
                (double) outcome.traffic().rounds() / outcome.setup().blocks());
    }

    static RunResult stopped(Key key, Ending ending, String reason) {
        return new RunResult(key.point(), key.seed(), ending, reason, 0, 0, 0, 0, 0);
    }

    Key key() {
        return new Key(point, seed);
    }

    boolean finished() {
        return ending == Ending.MET || ending == Ending.MISSED;
    }
}
