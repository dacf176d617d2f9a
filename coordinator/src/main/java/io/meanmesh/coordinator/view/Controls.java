package io.meanmesh.coordinator.view;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.protocol.Protocol;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.coordinator.Coordinator;
import io.meanmesh.coordinator.run.RunConfig;
import io.meanmesh.coordinator.run.RunPlan;
import io.meanmesh.proto.Clock;
import org.jspecify.annotations.Nullable;

/** What an operator can do to a running cluster. Any thread may call it. A refusal is a {@link BadSettingException}. */
public final class Controls {
    private volatile @Nullable Handle handle;
    private volatile @Nullable Switches switches;
    private volatile boolean paused;

    /** Simulated hardware can be turned off and on. */
    @FunctionalInterface
    public interface Switches {
        void turn(String node, boolean on);
    }

    private record Handle(Coordinator coordinator, Clock clock, RunConfig agenda) {}

    /** Puts a coordinator under these controls; again whenever its agenda is replaced from elsewhere. */
    public void attach(Coordinator coordinator, Clock clock, RunConfig agenda) {
        handle = new Handle(coordinator, clock, agenda);
    }

    public void attach(Switches nodes) {
        switches = nodes;
    }

    public boolean steerable() {
        return handle != null;
    }

    public boolean switchable() {
        return switches != null;
    }

    public boolean paused() {
        return paused;
    }

    public synchronized void pause(boolean pause) {
        Handle now = handle();
        paused = pause;
        now.clock().after(0, () -> now.coordinator().pause(pause));
    }

    /**
     * Another protocol and target, from the next block.
     *
     * @param current a plan of the run, to try them on
     */
    public synchronized void change(RunPlan current, Protocol protocol, Target target) {
        Handle now = handle();
        current.with(protocol, target).requireFeasible();
        RunConfig next = now.agenda().with(plan -> plan.with(protocol, target));
        now.clock().after(0, () -> now.coordinator().change(next));
    }

    public void turn(String node, boolean on) {
        Switches nodes = switches;
        if (nodes == null) {
            throw new BadSettingException("Only simulated nodes can be stopped from here, in \"run --live\".");
        }
        nodes.turn(node, on);
    }

    private Handle handle() {
        Handle now = handle;
        if (now == null) {
            throw new BadSettingException("This run has no controls. Start it with --live.");
        }
        return now;
    }
}
