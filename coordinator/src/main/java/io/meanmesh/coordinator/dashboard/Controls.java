package io.meanmesh.coordinator.dashboard;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.protocol.Protocol;
import io.meanmesh.averaging.quantity.Quantities;
import io.meanmesh.coordinator.Coordinator;
import io.meanmesh.coordinator.run.RunConfig;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.transport.Clock;
import org.jspecify.annotations.Nullable;

/** What an operator can do to a running cluster. Any thread may call it. A refusal is a {@link BadSettingException}. */
public final class Controls {
    private volatile @Nullable Attachment attachment;
    private volatile @Nullable NodeSwitches switches;
    private volatile boolean paused;

    /** Simulated hardware can be turned off and on. */
    @FunctionalInterface
    public interface NodeSwitches {
        void setRunning(String node, boolean on);
    }

    private record Attachment(Coordinator coordinator, Clock clock, RunConfig config) {}

    /** Puts a coordinator under these controls; again whenever its configuration is replaced from elsewhere. */
    public void attach(Coordinator coordinator, Clock clock, RunConfig config) {
        attachment = new Attachment(coordinator, clock, config);
    }

    public void attach(NodeSwitches nodes) {
        switches = nodes;
    }

    public boolean steerable() {
        return attachment != null;
    }

    public boolean switchable() {
        return switches != null;
    }

    public boolean paused() {
        return paused;
    }

    public synchronized void pause(boolean pause) {
        Attachment now = attachment();
        paused = pause;
        now.clock().after(0, () -> now.coordinator().pause(pause));
    }

    /**
     * Another protocol and other targets, from the next block.
     *
     * @param current a setup of the run, to try them on
     */
    public synchronized void change(RunSetup current, Protocol protocol, Quantities targets) {
        Attachment now = attachment();
        current.with(protocol, targets).requireFeasible();
        now.coordinator().check(current.with(protocol, targets));
        RunConfig next = now.config().with(setup -> setup.with(protocol, targets));
        now.clock().after(0, () -> now.coordinator().change(next));
    }

    public void setRunning(String node, boolean on) {
        NodeSwitches nodes = switches;
        if (nodes == null) {
            throw new BadSettingException("Only simulated nodes can be stopped from here, in \"run --live\".");
        }
        nodes.setRunning(node, on);
    }

    private Attachment attachment() {
        Attachment now = attachment;
        if (now == null) {
            throw new BadSettingException("This run has no controls. Start it with --live.");
        }
        return now;
    }
}
