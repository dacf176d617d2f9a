package io.meanmesh.agent.service;

import io.meanmesh.hal.BadInputException;
import java.util.function.Supplier;

/**
 * The result of one of {@code doctor}'s checks.
 *
 * @param text what was seen and, where it is not well, how to mend it
 */
record CheckResult(String check, State state, String text) {
    enum State {
        OK,
        /** Worth knowing, but the node can run. */
        NOTE,
        FAILED
    }

    static CheckResult ok(String check, String text) {
        return new CheckResult(check, State.OK, text);
    }

    static CheckResult note(String check, String text) {
        return new CheckResult(check, State.NOTE, text);
    }

    static CheckResult failed(String check, String text) {
        return new CheckResult(check, State.FAILED, text);
    }

    /** Runs a check, and reports bad input as its failure. */
    static CheckResult of(String check, Supplier<CheckResult> examination) {
        try {
            return examination.get();
        } catch (BadInputException e) {
            return failed(check, String.valueOf(e.getMessage()));
        }
    }
}
