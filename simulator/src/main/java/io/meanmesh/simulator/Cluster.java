package io.meanmesh.simulator;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.datasets.Signals;
import java.util.Objects;
import java.util.concurrent.CompletionException;

/** Runs a setup on some signals, from the first block to the last. */
public final class Cluster {
    private Cluster() {}

    /** In virtual time, on all cores. */
    public static Outcome simulate(RunSetup setup, Signals signals) {
        return run(setup, signals, new VirtualWorld(true), new Observer() {});
    }

    /** Runs in any world. Throws {@link RunFailedException} if a node, a connection or the observer fails. */
    public static Outcome run(RunSetup setup, Signals signals, World world, Observer observer) {
        return run(setup, signals, world, observer, new Telemetry() {});
    }

    /** With one more listener, which gets each block before the observer gets it with its truth. */
    public static Outcome run(RunSetup setup, Signals signals, World world, Observer observer, Telemetry also) {
        RunContext context = new RunContext(setup, signals, observer, also);
        world.run(context);
        try {
            return context.outcome();
        } catch (CompletionException e) {
            Throwable cause = Objects.requireNonNull(e.getCause());
            if (cause instanceof Error error) {
                throw error;
            }
            if (cause instanceof BadSettingException refusal) {
                throw refusal;
            }
            throw new RunFailedException(Objects.requireNonNullElse(cause.getMessage(), cause.toString()), cause);
        }
    }
}
