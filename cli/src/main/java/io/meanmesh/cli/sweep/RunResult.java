package io.meanmesh.cli.sweep;

import io.meanmesh.simulator.Outcome;

/**
 * What one simulation gave.
 *
 * @param reason why it ended as it did; empty if the target was met
 * @param rounds for each block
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
    /** Only runs that met or missed their target have figures. */
    enum Ending {
        MET,
        MISSED,
        REFUSED,
        FAILED
    }

    /** A simulation to be done. */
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
                outcome.distortion(),
                (double) outcome.traffic().rounds() / outcome.plan().blocks());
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
