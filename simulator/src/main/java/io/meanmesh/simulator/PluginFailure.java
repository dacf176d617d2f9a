package io.meanmesh.simulator;

import io.meanmesh.averaging.codec.Codec;
import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.live.LiveProtocol;
import io.meanmesh.averaging.live.LiveRole;
import io.meanmesh.coordinator.run.RunSetup;
import java.util.Optional;

/**
 * Names the protocol or codec that threw under a live plan. An agent on a board tries its plan again and again after
 * that, so a run in one process would never end.
 */
final class PluginFailure {
    private PluginFailure() {}

    /** Empty if neither's code was running, or if the codec only refused a damaged frame. */
    static Optional<RunFailedException> thrownBy(RunSetup setup, Throwable cause) {
        if (!setup.isLive() || cause instanceof MalformedCodeException) {
            return Optional.empty();
        }
        for (StackTraceElement frame : cause.getStackTrace()) {
            Class<?> type = load(frame.getClassName(), setup);
            if (Codec.class.isAssignableFrom(type)) {
                return Optional.of(
                        failure("The codec \"" + setup.method().codec().name() + "\"", cause));
            }
            if (LiveProtocol.class.isAssignableFrom(type) || LiveRole.class.isAssignableFrom(type)) {
                return Optional.of(failure("The protocol \"" + setup.protocol().name() + "\"", cause));
            }
        }
        return Optional.empty();
    }

    /** For any failure of an agent. It may come of what a plug-in returned, such as null. */
    static RunFailedException of(RunSetup setup, Throwable cause) {
        return thrownBy(setup, cause)
                .orElseGet(() -> failure(
                        "A node with the protocol \"" + setup.protocol().name() + "\" and the codec \""
                                + setup.method().codec().name() + "\"",
                        cause));
    }

    private static RunFailedException failure(String who, Throwable cause) {
        // A plug-in may lack a library, and the message of that error is only a class's name.
        String problem =
                cause instanceof LinkageError || cause.getMessage() == null ? cause.toString() : cause.getMessage();
        return new RunFailedException(who + " failed: " + problem, cause);
    }

    private static Class<?> load(String name, RunSetup setup) {
        try {
            return Class.forName(name, false, setup.protocol().getClass().getClassLoader());
        } catch (ClassNotFoundException | LinkageError hidden) {
            return Object.class;
        }
    }
}
