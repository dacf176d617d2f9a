package io.meanmesh.coordinator.steering;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.coordinator.membership.Member;
import io.meanmesh.coordinator.membership.MemberRegistry;
import io.meanmesh.coordinator.membership.StartGate;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.coordinator.run.Checkpoint;
import io.meanmesh.coordinator.run.Event;
import io.meanmesh.coordinator.run.Journal;
import io.meanmesh.coordinator.run.RunConfig;
import io.meanmesh.coordinator.run.RunPlan;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.coordinator.run.Timing;
import io.meanmesh.coordinator.run.Traffic;
import io.meanmesh.coordinator.screening.SensorScreen;
import io.meanmesh.proto.message.Admission;
import io.meanmesh.proto.message.TrafficCounters;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Clock;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiConsumer;

/**
 * Takes a run from block to block: it waits for agents and samples, has an {@link Epoch} average the block, starts it
 * again after a fault, and stores it.
 * Under a live protocol it stays in Waiting, and a {@link LiveScheduler} does the work.
 *
 * <pre>
 *             attempt               result
 *   Waiting ----------> Averaging ----------> Storing
 *     ^  ^                  |                    |
 *     |  +----- fault ------+                    |
 *     +---------------- stored ------------------+        any state --> Stopped
 * </pre>
 *
 * <p>Blocks are stored in order, each once, and none is skipped. The configuration changes, and a pause takes effect,
 * only before a block's first attempt.
 */
public final class BlockScheduler implements Epoch.Listener {
    /** Links seldom fail alone, so an attempt ends this fraction of a timeout after the first, to catch the others. */
    private static final int LINK_FAILURE_WAIT_DIVISOR = 100;

    private final MemberRegistry registry;
    private final Telemetry telemetry;
    private final Clock clock;
    private final Timing timing;
    private final Notices notices;
    private final RunProgress progress;
    private final SamplingGrid grid;
    private final EpochManager epochs;
    private final LiveScheduler live;
    private final LiveSupport support;
    private final RunSettings settings;
    private final Handover handover;
    private final AgentGate gate;
    private final Commits commits;
    private final SensorScreen screen;
    private final BiConsumer<Member, String> evict;

    private State state = new State.Waiting();

    /** Set once the run is to end, while a live plan's last counters are awaited. */
    private boolean finishing;

    /** At the first block that is not stored. */
    private BlockAttempts attempts;

    /** While samples are awaited, no attempt starts before this time. */
    private long wakeAt;

    private sealed interface State {
        /** No attempt is under way: the block waits for agents, for its samples, or for a pause to end. */
        record Waiting() implements State {}

        /** The current epoch is working on the block. */
        record Averaging() implements State {}

        /** The block has its result, which no fault can change now, but the journal has not taken it yet. */
        record Storing(BlockResult result) implements State {}

        /** The run is over, and the agents have been told. There is no way out of this state. */
        record Stopped() implements State {}
    }

    /** The {@code evict} callback removes a member from the cluster, for a reason, and then calls {@link #left}. */
    public BlockScheduler(
            RunConfig config,
            MemberRegistry registry,
            Telemetry telemetry,
            Clock clock,
            Timing timing,
            Journal journal,
            SensorScreen screen,
            BiConsumer<Member, String> evict) {
        this.screen = screen;

        this.registry = registry;
        this.telemetry = telemetry;
        this.clock = clock;
        this.timing = timing;

        this.evict = evict;
        Optional<Checkpoint> resumed = journal.resumed();
        grid = new SamplingGrid(clock, timing, resumed);
        notices = new Notices(telemetry);

        progress = new RunProgress(journal, grid, notices);
        epochs = new EpochManager(registry, telemetry, clock, timing);
        support = new LiveSupport(
                registry, clock, timing.timeout(), config.example().quantities().names());
        live = new LiveScheduler(registry, telemetry, clock, timing, grid, progress, support, epochs::newId, evict);
        settings = new RunSettings(config, notices, support, grid);
        handover = new Handover(grid, progress, settings, notices, journal.last());
        attempts = new BlockAttempts(
                progress.block(), resumed.map(Checkpoint::begun).orElse(false));

        int expected = resumed.map(Checkpoint::members).orElse(config.expected());
        StartGate startGate = new StartGate(registry, clock, timing, expected, resumed.isPresent());
        gate = new AgentGate(registry, clock, timing, grid, progress, notices, startGate);
        commits = new Commits(registry, grid, journal.last());
        screen.configure(settings.example());
        wakeAt = clock.nanos();
        registry.restrictTo(settings.config().names());
    }

    public boolean isStopped() {
        return state instanceof State.Stopped;
    }

    public long heartbeatInterval() {
        return grid.timing().heartbeatInterval(settings.config().length(progress.block(), progress.firstTick()));
    }

    public LiveScheduler live() {
        return live;
    }

    public RunSettings settings() {
        return settings;
    }

    public void joined(Member member, Wire.Hello hello) {
        if (settings.example().quantities().isNamed()) {
            support.ask(member);
        }
        if (hello.getCounters().getWireBytes() == 0) { // it has restarted

            attempts.addLostBits(member.traffic().unreportedBits(attempts.block()));
        }
        countTraffic(member, hello.getCounters());
        epochs.joined(member, attempts);
        live.joined(member, hello, Admission.maxBackoff(timing.timeout(), heartbeatInterval()));
        handover.joined(hello);
        // Before the admission, which may name another grid than the block's.
        commits.joined(member, hello);
        boolean wasStarted = grid.started();
        grid.recoverFrom(hello);
        gate.admit(wasStarted == grid.started() ? List.of(member) : registry.present(), heartbeatInterval());

        if (live.isBusy()) {
            screen.reviewUnits();
        }
    }

    public void heartbeat(Member member, Wire.Heartbeat heartbeat) {
        gate.answer(member, heartbeat, heartbeatInterval());
    }

    public void left(Member member) {
        commits.left(member);
        epochs.left(member);
        live.left(member);
        if (epochs.of(member).isPresent()) {
            endEpoch();
        }
    }

    public void received(Member member, Wire.ToCoordinator message) {
        if (message.hasPong() && live.isBusy()) {
            screen.reviewUnits();
        }
        if (message.hasEpochStarted()) {
            countTraffic(member, message.getEpochStarted().getCounters());
        }
        if (message.hasBlockClosed()) {
            commits.closed(member, progress.firstTick());
        }
        live.received(member, message);
        epochs.of(member).ifPresent(epoch -> epoch.received(member, message));
    }

    /** Call once per timeout: finds a stalled wave, and retries a failed journal write. */
    public void checkProgress() {
        epochs.current().ifPresent(Epoch::checkProgress);
        store();
    }

    /** Starts the next attempt or plan, if nothing stands in its way. Call it after any event. */
    public void advance() {
        if (finishing || settings.isPaused() || (settings.isChanging() && !settings.isStayingLive())) {
            live.end(!finishing);
        } else if (settings.isChanging()) {
            live.detach();
        } else if (handover.isUnderWay()) {
            live.handOver(handover::end);
        }
        live.advance();
        settings.reportOutdated();
        if (live.isBusy() || isStopped()) {
            return;
        }
        if (finishing) {
            finishNow();
        } else if (state instanceof State.Waiting
                && live.store()
                && (clock.nanos() - wakeAt >= 0 || settings.isGoingLive())) {
            startNext();
        }
    }

    private void startNext() {
        if (attempts.block() != progress.block()) {
            attempts = new BlockAttempts(progress.block(), false);
        }
        if (attempts.count() == 0 && settings.mayChange(progress.firstTick())) {
            applyNextConfig();
        }
        int length = settings.config().length(progress.block(), progress.firstTick());
        if (length == 0) {
            finishNow();
            return;
        }
        boolean resuming = settings.isLive() && live.isResumable() && grid.started();
        if ((!resuming && !gate.hasEnoughAgents(heartbeatInterval()))
                || (settings.isLive() && !grid.started() && live.awaitsMembers(registry.present()))) {
            return;
        }
        if (!grid.isRecovering() && handover.begin()) {
            screen.configure(settings.example());
            startNext();
            return;
        }
        if (!gate.startGrid(heartbeatInterval(), attempts.begunBeforeRestart())
                || (settings.isPaused() && attempts.count() == 0)) {
            return;
        }
        if (settings.needsSupport() && !(support.ask() && support.hasAble())) {
            return;
        }
        if (settings.isLive()) {
            gate.expect(1);
            screen.reviewUnits();
            live.start(settings.config());
            return;
        }
        if (handover.isUnderWay() && handover.hasCaughtUp()) {
            endEpoch();
            handover.end();
            startNext();
            return;
        }
        length = settings.shorten(handover.shorten(length), progress.firstTick());
        long wait = grid.until(progress.firstTick() + length - 1);
        if (wait <= 0) {
            attempt(grid.slot(attempts.block(), progress.firstTick(), length));
        } else if (clock.nanos() - wakeAt >= 0) {
            sleep(Math.min(wait, timing.timeout()));
        }
    }

    private void applyNextConfig() {
        settings.applyChange(progress.block());

        wakeAt = clock.nanos();
        endEpoch();
        registry.restrictTo(settings.config().names());
        registry.forEachRefused(evict);
        gate.admit(registry.present(), heartbeatInterval());
        screen.configure(settings.example());
    }

    private void attempt(BlockSlot slot) {
        Epoch epoch = epochs.next(
                settings.config(), member -> !settings.needsSupport() || support.isAble(member), slot, attempts, this);
        RunPlan plan = epoch.view().plan();
        int members = epoch.view().size();
        // A restarted coordinator must know that part of this block's budget may be spent.
        if (attempts.count() == 0
                && plan.target() instanceof Target.Budget
                && !progress.saveCheckpoint(members, true)) {
            return;
        }
        if (attempts.count() == 0) {
            progress.add(attempts.block() == 0 ? registry.takeControlTraffic() : Traffic.NONE);
        } else {
            notices.report(Event.Kind.REDO, "Block " + attempts.block() + " starts again, with " + members + " nodes.");
        }
        attempts.begin(plan.nodes());
        notices.clear();
        state = new State.Averaging();
        telemetry.begun(slot, plan, epoch.view().names());
        epoch.begin(slot, attempts);
    }

    @Override
    public SensorScreen screen() {
        return screen;
    }

    @Override
    public void blockDone(BlockResult result) {
        state = new State.Storing(result);
        store();
    }

    /** A block that cannot be stored is never skipped: the run waits, and the agents spool. */
    private void store() {
        if (!(state instanceof State.Storing storing) || !progress.store(storing.result())) {
            return;
        }
        BlockResult result = storing.result();
        state = new State.Waiting();
        progress.add(attempts.traffic());
        attempts = new BlockAttempts(progress.block(), false);

        gate.expect(result.members().size());
        commits.stored(result);
        // A block with no average was never closed, so the agents' count of blocks has not moved on.
        if (!result.hasAverage() || epochs.current().filter(Epoch::reusable).isEmpty()) {
            endEpoch();
        }
        telemetry.block(result);
    }

    @Override
    public void memberFailed(Member member, String problem) {
        evict.accept(member, problem);
    }

    @Override
    public void linkFailed(Member a, Member b, String problem) {
        String text = "The link between " + a.name() + " and " + b.name() + " failed: " + problem + ".";
        if (!timing.toleratesFaults()) {
            throw new IllegalStateException(text);
        }
        telemetry.event(new Event(Event.Kind.LINK, a.name(), text));
        epochs.linkFailed(a, b, attempts);
        Optional<Epoch> failed = epochs.current();
        clock.after(timing.timeout() / LINK_FAILURE_WAIT_DIVISOR, () -> {
            if (state instanceof State.Averaging && epochs.current().equals(failed)) {
                endEpoch();
            }
        });
    }

    @Override
    public void protocolFailed(RuntimeException cause) {
        Epoch failed = epochs.current().orElseThrow();
        if (!timing.toleratesFaults() || (cause instanceof BadSettingException && attempts.block() == 0)) {
            throw cause;
        }
        blockDone(failed.emptyResult(
                "The protocol failed: " + Objects.requireNonNullElse(cause.getMessage(), cause.toString())));
    }

    /** Ends the run in good order. A live plan may be left for the nodes to go on with. */
    public void finish(boolean leavePlan) {
        if (leavePlan) {
            live.detach();
        }
        finishing = true;
    }

    private void finishNow() {
        stop("");
        telemetry.finished(progress.total().plus(attempts.traffic()).plus(registry.takeControlTraffic()));
    }

    /** Stops the agents. The problem is for their logs, and is empty at a normal end. */
    public void stop(String problem) {
        state = new State.Stopped();
        registry.stopAll(problem);
    }

    /** Ends the current epoch, and with it any attempt under way. */
    private void endEpoch() {
        epochs.end();
        if (state instanceof State.Averaging) {
            state = new State.Waiting();
        }
    }

    private void countTraffic(Member member, Wire.Counters counters) {
        Traffic increase = member.traffic().update(TrafficCounters.fromWire(counters));
        if (live.isBusy()) {
            live.count(increase);
        } else if (member.traffic().workedOn(attempts.block())) {
            attempts.add(increase);
        } else {
            progress.add(increase);
        }
    }

    private void sleep(long nanos) {
        wakeAt = clock.nanos() + nanos;
        clock.after(nanos, () -> wakeAt = clock.nanos());
    }
}
