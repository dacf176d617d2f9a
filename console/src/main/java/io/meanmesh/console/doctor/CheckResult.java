package io.meanmesh.console.doctor;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.hal.BadInputException;
import java.util.function.Supplier;

/**
 * The result of one of {@code doctor}'s checks.
 *
 * @param text what was seen and, where it is not well, how to mend it
 */
public record CheckResult(String check, State state, String text) {
    /** How a check has come out. */
    public enum State {
        OK,
        /** Worth knowing, but the node can run. */
        NOTE,
        FAILED
    }

    public static CheckResult ok(String check, String text) {
        return new CheckResult(check, State.OK, text);
    }

    public static CheckResult note(String check, String text) {
        return new CheckResult(check, State.NOTE, text);
    }

    public static CheckResult failed(String check, String text) {
        return new CheckResult(check, State.FAILED, text);
    }

    /** Runs a check, and reports bad input as its failure. */
    public static CheckResult of(String check, Supplier<CheckResult> examination) {
        try {
            return examination.get();
        } catch (BadInputException | BadSettingException e) {
            return failed(check, String.valueOf(e.getMessage()));
        }
    }
}
