package io.meanmesh.simulator.field;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.console.output.NumberFormats;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.simulator.LivePace;
import io.meanmesh.simulator.RunContext;
import io.meanmesh.simulator.RunFailedException;
import io.meanmesh.simulator.World;
import io.meanmesh.simulator.time.EventQueue;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Virtual time with radios and faults. It runs on one thread, and the same setup and conditions give the same run. */
public final class FieldWorld implements World, FieldReporter {
    /** The most nodes. Every one of them shares the coordinator's radio. */
    public static final int MAX_NODES = 1000;

    private final Conditions conditions;
    private final long onDemandInterval;
    private volatile boolean interrupted;
    private @Nullable FieldReport report;

    public FieldWorld(Conditions conditions) {
        this(conditions, LivePace.DEFAULT.interval());
    }

    /** Takes the nanoseconds between samples where the conditions give none. Radios idle for that long. */
    public FieldWorld(Conditions conditions, long onDemandInterval) {
        this.conditions = conditions;
        this.onDemandInterval = onDemandInterval;
    }

    @Override
    public void run(RunContext context) {
        RunSetup setup = context.setup();
        if (setup.nodes() > MAX_NODES) {
            throw new BadSettingException("Radios and faults are simulated for up to " + MAX_NODES + " nodes.");
        }
        if (!setup.method().codec().real()) {
            throw new BadSettingException("The " + setup.method().codec().name()
                    + " codec is not a real code, so it has no bytes to put on the air. Use another codec.");
        }
        if (conditions.interval() != null
                && (double) conditions.interval().toNanos() * setup.samples() > EventQueue.END) {
            throw new BadSettingException("These blocks would last over a hundred years. Shorten --interval.");
        }
        if (conditions.faults().isEmpty() && conditions.drawn() == Conditions.Drawn.NONE) {
            context.expectNoFaults();
        }
        checkLatency(context);
        try {
            report = new FieldRun(context, conditions, onDemandInterval).run(() -> interrupted);
        } catch (Referee.Violation e) {
            throw new RunFailedException("meanmesh has broken a promise, which is a bug: " + e.getMessage() + ".", e);
        }
    }

    /** A reading goes up to the root and its average comes down again, before the next block is due. */
    private void checkLatency(RunContext context) {
        double latency = conditions.radio().latencySeconds();
        double period = conditions.timing(context.setup()).interval()
                / 1e9
                * context.setup().blockLength();
        if (context.setup().isLive() && 2 * latency > period) {
            context.setLateness("Messages come too late: each takes " + NumberFormats.seconds(latency)
                    + ", and a new average is due every " + NumberFormats.seconds(period)
                    + ". Lower --latency, or lengthen --interval or --block.");
        }
    }

    @Override
    public void interrupt() {
        interrupted = true;
    }

    @Override
    public Optional<FieldReport> report() {
        return Optional.ofNullable(report);
    }
}
