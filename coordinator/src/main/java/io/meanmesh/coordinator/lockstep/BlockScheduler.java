package io.meanmesh.coordinator.lockstep;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.coordinator.membership.Member;
import io.meanmesh.coordinator.membership.StartGate;
import io.meanmesh.coordinator.mode.ModeContext;
import io.meanmesh.coordinator.mode.RunProgress;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.coordinator.run.Checkpoint;
import io.meanmesh.coordinator.run.Event;
import io.meanmesh.coordinator.run.RunConfig;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.coordinator.run.Traffic;
import io.meanmesh.coordinator.screening.SensorScreen;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Clock;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * Takes a run from block to block: it waits for a block's samples, has an {@link Epoch} average it, starts it again
 * after a fault, and stores it.
 *
 * <pre>
 *             attempt               result
 *   Waiting ----------> Averaging ----------> Storing
 *     ^  ^                  |                    |
 *     |  +----- fault ------+                    |
 *     +---------------- stored ------------------+
 * </pre>
 *
 * <p>Blocks are stored in order, each once, and none is skipped.
 */
public final class BlockScheduler implements Epoch.Listener {
    /** Links seldom fail alone, so an attempt ends this fraction of a timeout after the first, to catch the others. */
    private static final int LINK_FAILURE_WAIT_DIVISOR = 100;

    private final ModeContext context;
    private final Clock clock;
    private final RunProgress progress;
    private final StartGate gate;
    private final EpochManager epochs;
    private final Commits commits;

    private State state = new State.Waiting();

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
    }

    /**
     * Goes on from where the journal stood.
     *
     * @param gate is told to expect each stored block's members
     * @param last the last block before a restart, if it was one in lock step
     */
    public BlockScheduler(
            ModeContext context,
            SensorScreen screen,
            StartGate gate,
            Optional<Checkpoint> resumed,
            Optional<BlockResult> last) {
        this.context = context;
        this.gate = gate;
        clock = context.clock();
        progress = context.progress();
        epochs = new EpochManager(context, screen);
        commits = new Commits(context.registry(), context.grid());
        last.ifPresent(commits::stored);
        attempts = new BlockAttempts(
                progress.block(), resumed.map(Checkpoint::begun).orElse(false));
        wakeAt = clock.nanos();
    }

    public boolean isWaiting() {
        return state instanceof State.Waiting;
    }

    /** False while it sleeps until a block's samples are due. */
    public boolean isAwake() {
        return clock.nanos() - wakeAt >= 0;
    }

    /** Whether the present block has had an attempt, and so must be finished as it was begun. */
    public boolean hasAttempted() {
        return attempts.count() > 0;
    }

    public boolean begunBeforeRestart() {
        return attempts.begunBeforeRestart();
    }

    /** What the present block has cost so far. */
    public Traffic unstoredTraffic() {
        return attempts.traffic();
    }

    /** Call it before the agent's counters are counted. */
    public void joined(Member member, Wire.Hello hello) {
        if (hello.getCounters().getWireBytes() == 0) { // it has restarted
            attempts.addLostBits(member.traffic().unreportedBits(attempts.block()));
        }
        epochs.joined(member, attempts);
        commits.joined(member, hello);
    }

    public void left(Member member) {
        commits.left(member);
        epochs.left(member);
        epochs.of(member).ifPresent(epoch -> endEpoch());
    }

    public void received(Member member, Wire.ToCoordinator message) {
        if (message.hasBlockClosed()) {
            commits.closed(member, progress.firstTick());
        }
        epochs.of(member).ifPresent(epoch -> epoch.received(member, message));
    }

    /** Takes what a member's counters show beyond its reports. */
    public void count(Member member, Traffic increase) {
        if (member.traffic().workedOn(attempts.block())) {
            attempts.add(increase);
        } else {
            progress.add(increase);
        }
    }

    /** Call once per timeout: finds a stalled wave, and retries a failed journal write. */
    public void checkProgress() {
        epochs.current().ifPresent(Epoch::checkProgress);
        store();
    }

    /** Moves on to the first block that is not stored, whichever mode has stored those before it. */
    public void takeUpNextBlock() {
        if (attempts.block() != progress.block()) {
            attempts = new BlockAttempts(progress.block(), false);
        }
    }

    public void settingsChanged() {
        wakeAt = clock.nanos();
        endEpoch();
    }

    /** Makes an attempt at the present block among the able members, or sleeps if its samples are not due. */
    public void start(RunConfig config, Predicate<Member> able, int length) {
        long wait = Math.min(context.grid().until(progress.firstTick() + length - 1), context.timeout());
        if (wait <= 0) {
            BlockSlot slot = context.grid().slot(attempts.block(), progress.firstTick(), length);
            attempt(epochs.next(config, able, slot, attempts, this), slot);
        } else if (isAwake()) {
            wakeAt = clock.nanos() + wait;
            clock.after(wait, () -> wakeAt = clock.nanos());
        }
    }

    private void attempt(Epoch epoch, BlockSlot slot) {
        RunSetup setup = epoch.membership().setup();
        int members = epoch.membership().size();
        // A restarted coordinator must know that part of this block's budget may be spent.
        if (!hasAttempted() && setup.target() instanceof Target.Budget && !progress.saveCheckpoint(members, true)) {
            return;
        }
        if (hasAttempted()) {
            context.notices()
                    .report(
                            Event.Kind.REDO,
                            "Block " + attempts.block() + " starts again, with " + members + " nodes.");
        } else if (attempts.block() == 0) {
            progress.add(context.registry().takeControlTraffic());
        }
        attempts.begin(setup.nodes());
        context.notices().clear();
        state = new State.Averaging();
        context.telemetry().begun(slot, setup, epoch.membership().names());
        epoch.begin(slot, attempts);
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
        takeUpNextBlock();
        gate.expect(result.members().size());
        commits.stored(result);
        // A block with no average was never closed, so the agents' count of blocks has not moved on.
        if (!result.hasAverage() || epochs.current().filter(Epoch::reusable).isEmpty()) {
            endEpoch();
        }
        context.telemetry().block(result);
    }

    @Override
    public void linkFailed(Member a, Member b, String problem) {
        Event event = Event.linkFailed(a.name(), b.name(), problem);
        if (!context.timing().toleratesFaults()) {
            throw new IllegalStateException(event.text());
        }
        context.telemetry().event(event);
        epochs.linkFailed(a, b, attempts);
        Optional<Epoch> failed = epochs.current();
        clock.after(context.timeout() / LINK_FAILURE_WAIT_DIVISOR, () -> {
            if (state instanceof State.Averaging && epochs.current().equals(failed)) {
                endEpoch();
            }
        });
    }

    @Override
    public void protocolFailed(RuntimeException cause) {
        Epoch failed = epochs.current().orElseThrow();
        if (!context.timing().toleratesFaults() || (cause instanceof BadSettingException && attempts.block() == 0)) {
            throw cause;
        }
        blockDone(failed.emptyResult(
                "The protocol failed: " + Objects.requireNonNullElse(cause.getMessage(), cause.toString())));
    }

    /** Ends the current epoch, and with it any attempt under way. */
    public void endEpoch() {
        epochs.end();
        if (state instanceof State.Averaging) {
            state = new State.Waiting();
        }
    }
}
