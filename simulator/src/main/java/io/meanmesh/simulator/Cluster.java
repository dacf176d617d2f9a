package io.meanmesh.simulator;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.coordinator.run.RunPlan;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.datasets.Signals;
import java.util.Objects;
import java.util.concurrent.CompletionException;

/** Runs a plan on some signals, from the first block to the last. */
public final class Cluster {
    private Cluster() {}

    /** In virtual time, on all cores. */
    public static Outcome simulate(RunPlan plan, Signals signals) {
        return run(plan, signals, new VirtualWorld(true), new Observer() {});
    }

    /** Runs in any world. Throws {@link RunFailedException} if a node, a connection or the observer fails. */
    public static Outcome run(RunPlan plan, Signals signals, World world, Observer observer) {
        return run(plan, signals, world, observer, new Telemetry() {});
    }

    /** With one more listener, which gets each block before the observer gets it with its truth. */
    public static Outcome run(RunPlan plan, Signals signals, World world, Observer observer, Telemetry also) {
        RunContext context = new RunContext(plan, signals, observer, also);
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
