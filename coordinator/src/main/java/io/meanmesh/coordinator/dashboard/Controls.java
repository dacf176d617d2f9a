package io.meanmesh.coordinator.dashboard;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.live.LiveProtocol;
import io.meanmesh.averaging.protocol.Protocol;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.quantity.Quantities;
import io.meanmesh.averaging.quantity.Quantity;
import io.meanmesh.console.output.NumberFormats;
import io.meanmesh.coordinator.Coordinator;
import io.meanmesh.coordinator.run.RunConfig;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.transport.Clock;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What an operator can do to a running cluster. Any thread may call it. A refusal is a {@link BadSettingException}. */
public final class Controls {
    private volatile @Nullable Attachment attachment;
    private volatile @Nullable NodeSwitches switches;
    private volatile boolean paused;
    private volatile boolean verifies;

    /** What the settings last said of these two. */
    private Set<String> listedForMaintenance = Set.of();

    private boolean configuredToVerify;

    /**
     * The last change that was accepted, which may not apply yet; null if there is none since the settings were read.
     */
    private volatile @Nullable RunSetup requested;

    private volatile long changes;

    /** Simulated hardware can be turned off and on. */
    @FunctionalInterface
    public interface NodeSwitches {
        void setRunning(String node, boolean on);
    }

    private record Attachment(Coordinator coordinator, Clock clock, RunConfig config) {}

    /** Puts a coordinator under these controls; again whenever its configuration is replaced from elsewhere. */
    public synchronized void attach(Coordinator coordinator, Clock clock, RunConfig config) {
        requested = null;
        changes++;
        attachment = new Attachment(coordinator, clock, config);
    }

    public void attach(NodeSwitches nodes) {
        switches = nodes;
    }

    /** Takes what the settings say. A switch on the page stands until they say something new. */
    public synchronized void configure(Set<String> maintenance, boolean verify) {
        Attachment now = attachment();
        listedForMaintenance = maintenance;
        verifies = verify == configuredToVerify ? verifies : verify;
        configuredToVerify = verify;
        boolean wanted = verifies;
        now.clock().after(0, () -> {
            now.coordinator().setMaintenance(maintenance);
            now.coordinator().setVerify(wanted);
        });
    }

    /** Rises whenever something has been asked for. */
    public long changes() {
        return changes;
    }

    /** The setup that has last been asked for, or else this one. */
    public RunSetup requested(RunSetup running) {
        RunSetup asked = requested;
        return asked == null ? running : running.with(asked.protocol(), asked.quantities());
    }

    public boolean verifies() {
        return verifies;
    }

    public synchronized void setVerify(boolean verify) {
        Attachment now = attachment();
        if (switchable()) {
            throw new BadSettingException("A run in one process always knows its true error.");
        }
        if (verify) {
            now.coordinator().checkVerify();
        }
        verifies = verify;
        changes++;
        now.clock().after(0, () -> now.coordinator().setVerify(verify));
    }

    public synchronized void setMaintenance(String node, boolean on) {
        Attachment now = attachment();
        if (!on && listedForMaintenance.contains(node)) {
            throw new BadSettingException(
                    "The coordinator's settings have " + node + " under \"maintenance\". Take it out there.");
        }
        now.clock().after(0, () -> now.coordinator().setMaintenance(node, on));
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
        for (Quantity quantity : targets.shown()) {
            if (protocol instanceof LiveProtocol
                    && quantity.target() instanceof Target.Budget budget
                    && budget.bitsPerSample() < Status.MIN_LIVE_BUDGET) {
                throw new BadSettingException("A budget of " + NumberFormats.of(budget.bitsPerSample())
                        + " bits a sample may never pay for an average. Give at least " + Status.MIN_LIVE_BUDGET + ".");
            }
        }
        requested = current.with(protocol, targets);
        changes++;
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
