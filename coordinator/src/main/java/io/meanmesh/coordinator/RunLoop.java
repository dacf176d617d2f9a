package io.meanmesh.coordinator;

import io.meanmesh.averaging.frame.Timeline;
import io.meanmesh.averaging.signal.SplitMix;
import io.meanmesh.coordinator.live.CurrentPlan;
import io.meanmesh.coordinator.live.LiveScheduler;
import io.meanmesh.coordinator.lockstep.BlockScheduler;
import io.meanmesh.coordinator.membership.AgentVersions;
import io.meanmesh.coordinator.membership.Member;
import io.meanmesh.coordinator.membership.MemberRegistry;
import io.meanmesh.coordinator.membership.StartGate;
import io.meanmesh.coordinator.mode.ModeContext;
import io.meanmesh.coordinator.mode.Notices;
import io.meanmesh.coordinator.mode.RunProgress;
import io.meanmesh.coordinator.mode.SamplingGrid;
import io.meanmesh.coordinator.run.Checkpoint;
import io.meanmesh.coordinator.run.Event;
import io.meanmesh.coordinator.run.Journal;
import io.meanmesh.coordinator.run.RunConfig;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.coordinator.run.Timing;
import io.meanmesh.coordinator.run.Traffic;
import io.meanmesh.coordinator.screening.SensorScreen;
import io.meanmesh.coordinator.screening.Warnings;
import io.meanmesh.coordinator.verify.Verifier;
import io.meanmesh.proto.message.Admission;
import io.meanmesh.proto.message.TrafficCounters;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Clock;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;

/**
 * Moves a run on in the mode that its settings ask for: block by block with the {@link BlockScheduler}, or plan by plan
 * with the {@link LiveScheduler}. Before each block or plan it applies new settings and waits for agents.
 *
 * <p>Both modes hear of every agent and message, as either may have to take over. The configuration changes, and a
 * pause takes effect, only before a block's first attempt or between plans.
 */
final class RunLoop {
    /** Epochs of a fault-tolerant run start from a random number of 20 bits, which takes three bytes on the wire. */
    private static final int FIRST_EPOCH_MASK = 0xfffff;

    private final MemberRegistry registry;
    private final SensorScreen screen;
    private final SamplingGrid grid;
    private final RunProgress progress;
    private final AgentVersions versions;
    private final Verifier verifier;
    private final ModeContext context;
    private final StartGate gate;
    private final RunSettings settings;
    private final Handover handover;
    private final BlockScheduler lockStep;
    private final LiveScheduler live;

    private Phase phase = Phase.RUNNING;
    private int nextEpoch;

    private enum Phase {
        RUNNING,
        /** The run is to end, once a live plan's last counters have come. */
        FINISHING,
        /** The run is over, and the agents have been told. There is no way out of this phase. */
        STOPPED
    }

    /** The {@code evict} callback removes a member from the cluster, for a reason, and then calls {@link #left}. */
    RunLoop(
            RunConfig config,
            MemberRegistry registry,
            Telemetry telemetry,
            Clock clock,
            Timing timing,
            Journal journal,
            SensorScreen screen,
            BiConsumer<Member, String> evict) {
        this.registry = registry;
        this.screen = screen;
        // A node that was cut off may still be in an epoch from before this coordinator restarted.
        nextEpoch = timing.toleratesFaults()
                ? (int) SplitMix.derive(clock.wallMillis(), clock.nanos()) & FIRST_EPOCH_MASK
                : 0;
        Optional<Checkpoint> resumed = journal.resumed();
        Notices notices = new Notices(telemetry);
        grid = new SamplingGrid(clock, timing, resumed);
        progress = new RunProgress(journal, grid, notices);
        versions = new AgentVersions(registry, clock, timing, config.example().quantities());
        verifier = new Verifier(registry, versions, new Warnings(telemetry), timing.interval());
        context = new ModeContext(
                registry, versions, telemetry, notices, clock, grid, progress, verifier, () -> nextEpoch++, evict);
        int expected = resumed.map(Checkpoint::members).orElse(config.expected());
        gate = new StartGate(registry, clock, timing, expected, resumed.isPresent());
        settings = new RunSettings(config, notices, versions);
        handover = new Handover(grid, progress, settings, notices, journal.last());
        lockStep = new BlockScheduler(
                context,
                screen,
                gate,
                resumed,
                journal.last().filter(block -> !block.settings().isLive()));
        live = new LiveScheduler(context);
        screen.configure(settings.example());
        registry.restrictTo(config.names());
    }

    boolean isStopped() {
        return phase == Phase.STOPPED;
    }

    long heartbeatInterval() {
        return grid.timing().heartbeatInterval(blockLength());
    }

    /** Of the next block; 0 if the run ends before it. */
    private int blockLength() {
        return settings.config().length(progress.block(), progress.firstTick());
    }

    BlockScheduler lockStep() {
        return lockStep;
    }

    LiveScheduler live() {
        return live;
    }

    Verifier verifier() {
        return verifier;
    }

    RunSettings settings() {
        return settings;
    }

    void joined(Member member, Wire.Hello hello) {
        if (settings.isLive()
                && settings.example().samples() == Timeline.ENDLESS
                && progress.mayAdopt(hello)
                && grid.adopt(hello)) {
            context.notices()
                    .report(
                            Event.Kind.PLAN,
                            "The state folder is empty, and " + member.name() + " is in the middle of a run. That run"
                                    + " goes on, and its history is fetched from the nodes' spools.");
        }
        if (settings.example().quantities().isNamed()) {
            versions.ask(member);
        }
        verifier.joined(hello);
        live.joined(member, hello, Admission.maxBackoff(context.timeout(), heartbeatInterval()));
        // Before the admission, which may name another grid than that of the block that the agent has closed.
        lockStep.joined(member, hello);
        countTraffic(member, hello.getCounters());
        handover.joined(hello);
        boolean wasStarted = grid.started();
        grid.recoverFrom(hello);
        admit(wasStarted == grid.started() ? List.of(member) : registry.present());
        if (live.current().isPresent()) {
            screen.reviewUnits();
        }
    }

    /** Answers with the time. After a restart, that may come from the heartbeat itself. */
    void heartbeat(Member member, Wire.Heartbeat heartbeat) {
        if (grid.recoverFrom(member.name(), heartbeat)) {
            admit(registry.present());
        }
        registry.send(member, Wire.ToAgent.newBuilder().setTime(grid.time()));
    }

    void left(Member member) {
        versions.left(member);
        verifier.left(member);
        lockStep.left(member);
        live.left(member);
    }

    void received(Member member, Wire.ToCoordinator message) {
        if (message.hasPong()) {
            versions.pong(member, message.getPong());
            verifier.markChanged();
            live.current().ifPresent(plan -> screen.reviewUnits());
        } else if (message.hasVerification()) {
            verifier.received(member, message.getVerification());
            live.storeVerified();
            return;
        } else if (message.hasEpochStarted()) {
            countTraffic(member, message.getEpochStarted().getCounters());
        }
        lockStep.received(member, message);
        live.received(member, message);
    }

    private void countTraffic(Member member, Wire.Counters counters) {
        Traffic increase = member.traffic().update(TrafficCounters.fromWire(counters));
        live.current().ifPresentOrElse(plan -> plan.count(increase), () -> lockStep.count(member, increase));
    }

    /** Starts the next attempt or plan, if nothing stands in its way. Call it after any event. */
    void advance() {
        verifier.review(settings.example());
        live.current().ifPresent(this::advance);
        settings.reportOutdated();
        if (live.current().isPresent()) {
            return;
        }
        if (phase == Phase.FINISHING) {
            finishNow();
        } else if (lockStep.isWaiting() && live.store() && (lockStep.isAwake() || settings.isGoingLive())) {
            startNext();
        }
    }

    private void advance(CurrentPlan plan) {
        if (phase == Phase.FINISHING) {
            plan.end();
        } else if (settings.isPaused() || (settings.isChanging() && !settings.isStayingLive())) {
            plan.drain();
        } else if (settings.isChanging()) {
            plan.detach();
        } else if (handover.isUnderWay() && live.hasMembersBack(plan)) {
            plan.handOver(handover::end);
        }
        plan.advance();
    }

    private void startNext() {
        lockStep.takeUpNextBlock();
        if (!lockStep.hasAttempted() && handover.applyChange()) {
            lockStep.settingsChanged();
            verifier.markChanged();
            registry.restrictTo(settings.config().names());
            registry.forEachRefused(context.evict());
            admit(registry.present());
            screen.configure(settings.example());
        }
        if (blockLength() == 0) {
            finishNow();
            return;
        }
        if (!(settings.isLive() ? live.hasAgents(this::hasEnoughAgents) : hasEnoughAgents())) {
            return;
        }
        if (!grid.isRecovering() && handover.begin()) {
            screen.configure(settings.example());
            startNext();
        } else if (startGrid() && (!settings.isPaused() || lockStep.hasAttempted()) && settings.hasAbleAgents()) {
            startMode();
        }
    }

    private void startMode() {
        if (settings.isLive()) {
            gate.expect(1);
            screen.reviewUnits();
            live.start(settings.config());
        } else if (handover.isUnderWay() && handover.hasCaughtUp()) {
            lockStep.endEpoch();
            handover.end();
            startNext();
        } else {
            lockStep.start(settings.config(), settings::isAble, handover.shorten(blockLength()));
        }
    }

    private boolean hasEnoughAgents() {
        boolean open = gate.isOpen(heartbeatInterval());
        if (!open && context.timing().toleratesFaults() && registry.isUnchangedFor(context.timeout())) {
            context.notices()
                    .reportOnce(
                            Event.Kind.WAITING,
                            "Waiting for agents: " + registry.count() + " of " + gate.expected() + " are here.");
        }
        return open;
    }

    /** Returns whether the grid has started. It is saved first, so that a restart cannot orphan agents' samples. */
    private boolean startGrid() {
        if (!grid.started() && !grid.isRecovering()) {
            grid.anchor(progress.firstTick());
            if (progress.saveCheckpoint(gate.expected(), lockStep.begunBeforeRestart())) {
                grid.start();
                admit(registry.present());
            }
        }
        return grid.started() && (progress.hasCheckpoint() || progress.saveCheckpoint(gate.expected(), false));
    }

    /** Tells members the time limits and the grid, as they now are. */
    private void admit(List<Member> members) {
        if (context.timing().toleratesFaults()) {
            Wire.Admitted admission =
                    grid.admission(heartbeatInterval(), progress.firstTick()).toWire();
            members.forEach(
                    member -> registry.send(member, Wire.ToAgent.newBuilder().setAdmitted(admission)));
        }
    }

    /** Ends the run in good order. A live plan ends at the nodes too, unless it has been detached. */
    void finish() {
        phase = Phase.FINISHING;
    }

    private void finishNow() {
        stop("");
        context.telemetry()
                .finished(progress.total().plus(lockStep.unstoredTraffic()).plus(registry.takeControlTraffic()));
    }

    /** Stops the agents. The problem is for their logs, and is empty at a normal end. */
    void stop(String problem) {
        phase = Phase.STOPPED;
        registry.stopAll(problem);
    }
}
