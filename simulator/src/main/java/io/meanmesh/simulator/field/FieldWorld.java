package io.meanmesh.simulator.field;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.coordinator.run.RunPlan;
import io.meanmesh.simulator.RunContext;
import io.meanmesh.simulator.RunFailedException;
import io.meanmesh.simulator.World;
import io.meanmesh.simulator.time.EventQueue;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Virtual time with radios and faults. It runs on one thread, and the same plan and conditions give the same run. */
public final class FieldWorld implements World {
    /** The most nodes. Every one of them shares the coordinator's radio. */
    public static final int MAX_NODES = 1000;

    private final Conditions conditions;
    private volatile boolean interrupted;
    private @Nullable FieldReport report;

    public FieldWorld(Conditions conditions) {
        this.conditions = conditions;
    }

    @Override
    public void run(RunContext context) {
        RunPlan plan = context.plan();
        if (plan.nodes() > MAX_NODES) {
            throw new BadSettingException("Radios and faults are simulated for up to " + MAX_NODES + " nodes.");
        }
        if (!plan.method().codec().real()) {
            throw new BadSettingException("The " + plan.method().codec().name()
                    + " codec is not a real code, so it has no bytes to put on the air. Use another codec.");
        }
        if (conditions.interval() != null
                && (double) conditions.interval().toNanos() * plan.samples() > EventQueue.END) {
            throw new BadSettingException("These blocks would last over a hundred years. Shorten --interval.");
        }
        try {
            report = new FieldRun(context, conditions).run(() -> interrupted);
        } catch (Referee.Violation e) {
            throw new RunFailedException("meanmesh has broken a promise, which is a bug: " + e.getMessage() + ".", e);
        }
    }

    @Override
    public void interrupt() {
        interrupted = true;
    }

    /** Ask once the run is over. */
    public FieldReport report() {
        return Objects.requireNonNull(report, "the run is not over");
    }
}
