package io.meanmesh.coordinator.steering;

import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.frame.NodeSet;
import io.meanmesh.coordinator.membership.Member;
import io.meanmesh.coordinator.membership.MemberRegistry;
import io.meanmesh.coordinator.run.Roster;
import io.meanmesh.coordinator.run.RunConfig;
import io.meanmesh.coordinator.run.RunPlan;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.coordinator.run.Timing;
import io.meanmesh.coordinator.run.Traffic;
import io.meanmesh.proto.message.LiveTiming;
import io.meanmesh.proto.message.PlanHandout;
import io.meanmesh.proto.message.SharedPlan;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Clock;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.IntSupplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Takes a run from one live plan to the next. A plan stands until the members or the settings change: the nodes mend
 * its failures by themselves, and go on with it while no coordinator runs.
 *
 * <pre>
 *        start           an end, a pause or lock step              no gap is left
 * Idle ---------> Running ---------------------------> Draining ------------------> Ending
 *  ^ ^               |                                                                |
 *  | +-- a new plan -+                                                                | the members have sent
 *  |                                     no gap is left                               | their last counters
 *  +------------------------------------------------------------------ Fetching &lt;-----+
 * </pre>
 */
public final class LiveScheduler {
    /**
     * A tenth of a timeout: how long a new plan waits for more agents to join, and an old one for its last counters.
     */
    private static final int SHORT_WAIT_DIVISOR = 10;

    private final MemberRegistry registry;
    private final Clock clock;
    private final Timing timing;
    private final SamplingGrid grid;
    private final RunProgress progress;
    private final IntSupplier epochIds;
    private final BiConsumer<Member, String> evict;
    private final LiveSupport support;
    private final PlanIssuer issuer;
    private final StretchStore store;
    private final Reconnects reconnects;
    private final Backfill backfill;
    private final LinkSuspicions suspicions;

    private final PlanMembers members;

    /** Those whose last counters are awaited, in answer to the epoch that ends the plan. */
    private final Set<Member> awaited = new HashSet<>();

    private Phase phase = Phase.IDLE;

    /** Null only in the phase IDLE. */
    private @Nullable Standing standing;

    private boolean rosterChanged;
    private int endingEpoch;
    private long endingDeadline;

    /** In a handover, what to do once the plan has ended and all its ticks are in the record; else null. */
    private @Nullable Runnable onHandedOver;

    /** The tick after the last block that the nodes had sampled when they were stopped. */
    private long stoppedAt;

    /** The tick after the last that earlier plans have put in a stretch. */
    private long recorded;

    private enum Phase {
        IDLE,
        RUNNING,
        DRAINING,
        ENDING,
        /** In a handover, the ticks that passed while draining are fetched too. */
        FETCHING
    }

    private record Standing(IssuedPlan plan, LiveRecord record, ViewListener listener) {}

    LiveScheduler(
            MemberRegistry registry,
            Telemetry telemetry,
            Clock clock,
            Timing timing,
            SamplingGrid grid,
            RunProgress progress,
            LiveSupport support,
            IntSupplier epochIds,
            BiConsumer<Member, String> evict) {
        this.registry = registry;
        this.clock = clock;
        this.timing = timing;
        this.grid = grid;
        this.progress = progress;
        this.epochIds = epochIds;
        this.evict = evict;
        this.support = support;
        issuer = new PlanIssuer(registry, clock, grid, progress, epochIds);
        store = new StretchStore(progress, grid, telemetry);
        reconnects = new Reconnects(clock);
        backfill = new Backfill(registry, support, reconnects, clock, timing.timeout());
        suspicions = new LinkSuspicions(registry, telemetry, clock, timing.timeout());
        members = new PlanMembers(registry, issuer, support, suspicions, clock);
    }

    /** Sets what signs plans. Without it they are not signed, which serves only plain links. */
    public void signWith(UnaryOperator<byte[]> signer) {
        issuer.signWith(signer);
    }

    boolean isBusy() {
        return phase != Phase.IDLE;
    }

    /** Whether the nodes may be running a plan that this coordinator handed out before it restarted. */
    boolean isResumable() {
        return issuer.isResumable();
    }

    /** Stores the results that a failed write has held up. Returns whether none is left. */
    boolean store() {
        return store.store();
    }

    /** Whether a member's neighbours watch over it, so that it need send the coordinator no heartbeats. */
    public boolean watches(Member member) {
        return members.isOnPlan(member);
    }

    /** The list of revoked certificates has changed. */
    public void checkRoster() {
        rosterChanged = issuer.hasRefusedMember();
    }

    /**
     * Goes on with the plan from before a restart, or hands out a new one, from the first block that can still be
     * averaged in time.
     */
    void start(RunConfig config) {
        long from = Math.max(recorded, progress.firstTick());
        Optional<IssuedPlan> plan = issuer.resume(config);
        members.planEnded();
        if (plan.isEmpty()) {
            List<Member> able = support.able();
            if (awaitsMembers(able)) {
                return;
            }
            RunPlan run = config.plan(able.stream().map(Member::name).toList());
            long soonest = grid.firstTickAfter(-Math.min(grid.timing().interval(), timing.timeout() / 2) / 4)
                    - run.blockLength()
                    + 1;
            plan = issuer.issue(config, able, Math.min(run.samples() - 1, Math.max(from, soonest)));
            plan.ifPresent(issued -> able.forEach(members::markWelcomed));
        }
        plan.ifPresent(issued -> {
            LiveRecord record = new LiveRecord(issued, from, store, backfill, timing.watched());
            long firstBlock = Math.max(0, issued.shared().blockDueAt(grid.firstTickAfter(0) - 1));
            Standing started = new Standing(
                    issued,
                    record,
                    new ViewListener(
                            issued,
                            firstBlock,
                            record,
                            store,
                            registry,
                            nodes -> isAnyInReachBeside(issued, nodes),
                            clock));
            standing = started;
            phase = Phase.RUNNING;
            rosterChanged = false;
            store.begin(
                    issued,
                    NodeSet.of(issued.starts().values().stream()
                            .filter(Wire.LiveStart::hasView)
                            .mapToInt(start -> start.getView().getNode())),
                    from);
            members.welcome(issued);
            awaitBlock(started);
        });
    }

    /**
     * Whether members of the last plan beside these agents may be about to come back after the coordinator's start.
     * They go on with that plan meanwhile, and a new plan or grid for the first to come would part it from them.
     */
    boolean awaitsMembers(List<Member> here) {
        return reconnects.areFirstAwaited() && issuer.lacksMembers(here);
    }

    private boolean isAnyInReachBeside(IssuedPlan plan, NodeSet nodes) {
        return reconnects.areAwaited()
                || support.able().stream()
                        .mapToInt(plan::numberOf)
                        .anyMatch(node -> node >= 0 && !nodes.contains(node));
    }

    /** Ends the plan once its members are back, and runs a task when every tick of it is in the record. */
    void handOver(Runnable then) {
        if (standing != null
                && phase == Phase.RUNNING
                && (!reconnects.areFirstAwaited() || standing.plan().isWithin(support.able()))) {
            onHandedOver = then;
            end(true);
        }
    }

    /** Stops following the plan, and lets the nodes go on with it until there is another. */
    void detach() {
        if (standing != null && (phase == Phase.RUNNING || (phase == Phase.DRAINING && onHandedOver != null))) {
            standing.listener().stop();
            finishRecord(standing);
        }
    }

    /**
     * Ends the plan at the nodes too.
     *
     * @param drain whether to fetch what the record lacks first
     */
    void end(boolean drain) {
        if (standing != null && phase == Phase.FETCHING && !drain) {
            finishRecord(standing);
        }
        if (standing == null || phase == Phase.ENDING || phase == Phase.FETCHING) {
            return;
        }
        if (drain && phase == Phase.RUNNING) {
            phase = Phase.DRAINING;
            standing.listener().stop();
            // The nodes close a block when the next is due.
            standing.record()
                    .fillUpTo(standing.plan()
                            .shared()
                            .tick(Math.max(0, standing.listener().block() - 1)));
        }
        standing.record().advance();
        if (!drain || standing.record().isCaughtUp()) {
            stopNodes(standing);
        }
    }

    /** Call it after any event. */
    void advance() {
        Standing now = standing;
        if (now == null) {
            return;
        }
        if (phase == Phase.RUNNING || phase == Phase.DRAINING) {
            members.welcome(now.plan());
            now.record().advance();
        }
        if (phase == Phase.DRAINING && now.record().isCaughtUp()) {
            stopNodes(now);
        }
        if (phase == Phase.ENDING && (awaited.isEmpty() || clock.nanos() - endingDeadline >= 0)) {
            members.welcomed().forEach(registry::markAlive);
            members.planEnded();
            phase = Phase.FETCHING;
            now.record().fillUpTo(onHandedOver == null ? 0 : stoppedAt);
        }
        if (phase == Phase.FETCHING) {
            Runnable then = onHandedOver;
            if (then == null) {
                finishRecord(now);
                return;
            }
            // Agents that join now get no plan, but may hold what is missing.
            support.ask();
            now.record().advance();
            if (now.record().isCaughtUp()) {
                finishRecord(now);
                then.run();
            }
        }
    }

    /** Counts what a member reports while a plan stands. */
    void count(Traffic traffic) {
        Objects.requireNonNull(standing).record().count(traffic);
    }

    /** @param maxBackoff the longest time between an agent's calls */
    void joined(Member member, Wire.Hello hello, long maxBackoff) {
        issuer.joined(member, hello);
        members.joined(member);
        if (timing.toleratesFaults()) {
            reconnects.joined(member, maxBackoff);
        }
    }

    void left(Member member) {
        support.left(member);
        issuer.left(member);
        backfill.left(member);
        suspicions.forget(member);
        members.left(member);
        awaited.remove(member);
        if (standing != null && phase == Phase.RUNNING) {
            standing.listener().left(member);
        }
    }

    void received(Member member, Wire.ToCoordinator message) {
        if (message.hasPong()) {
            support.pong(member, message.getPong());
            issuer.pong(member, message.getPong().getRunning());
            suspicions.answered(member);
        }
        if (message.hasEpochStarted() && message.getEpochStarted().getEpoch() == endingEpoch) {
            awaited.remove(member);
        }
        if (issuer.isBehind()) {
            detach();
        }
        Standing now = standing;
        if (now == null) {
            return;
        }
        try {
            if (message.hasFetched()) {
                backfill.received(member, message.getFetched(), now.plan());
            } else if (message.hasLinkFailure() && phase == Phase.RUNNING) {
                members.suspect(member, message.getLinkFailure(), now.plan());
            } else {
                now.listener().received(member, message);
            }
        } catch (MalformedCodeException | IllegalArgumentException e) {
            evict.accept(member, "it sent a malformed frame: " + e.getMessage());
        }
        if (now.listener().isFullyAudited()) {
            drainAll(now);
        }
    }

    /** Call at least twice in a heartbeat: finds members that do not answer, and views that are not heard. */
    public void check() {
        Standing now = standing;
        if (now == null || phase == Phase.ENDING) {
            return;
        }
        store.store();
        Stream.of(
                        suspicions.overdue(),
                        backfill.overdue().stream().toList(),
                        phase == Phase.RUNNING ? now.listener().silentRoots() : List.<Member>of())
                .flatMap(List::stream)
                .forEach(member -> evict.accept(member, "it does not answer"));
        if (phase == Phase.RUNNING) {
            members.findUnheard(now.plan(), now.listener(), timing.timeout());
        }
    }

    private void drainAll(Standing now) {
        if (phase == Phase.RUNNING) {
            phase = Phase.DRAINING;
            now.listener().stop();
            now.record().fillUpTo(now.plan().shared().tick(now.plan().shared().blocks()));
        }
    }

    private void stopNodes(Standing now) {
        phase = Phase.ENDING;
        SharedPlan plan = now.plan().shared();
        stoppedAt = plan.tick(plan.blockDueAt(grid.firstTickAfter(0) - 1) + 1);
        endingEpoch = epochIds.getAsInt();
        awaited.clear();
        awaited.addAll(members.welcomed());
        members.welcomed()
                .forEach(member -> registry.send(
                        member, Wire.ToAgent.newBuilder().setStartEpoch(PlanHandout.ending(endingEpoch))));
        endingDeadline = clock.nanos() + timing.timeout() / SHORT_WAIT_DIVISOR;
        clock.after(timing.timeout() / SHORT_WAIT_DIVISOR, () -> {});
    }

    private void finishRecord(Standing ended) {
        phase = Phase.IDLE;
        standing = null;
        onHandedOver = null;
        ended.record().count(registry.takeControlTraffic());
        progress.add(ended.record().finish());
        recorded = ended.record().recorded();
    }

    private void awaitBlock(Standing running) {
        SharedPlan plan = running.plan().shared();
        long block = running.listener().block();
        LiveTiming times = plan.timing(0);
        boolean over = block == plan.blocks();
        long wait = over
                ? grid.until(plan.tick(block) - 1) + times.lastBlockEnd(plan.interval()) + 2 * timing.timeout()
                : grid.until(plan.tick(block + 1) - 1) + times.coordinatorAt();
        clock.after(Math.max(0, wait), () -> {
            if (standing == null || !standing.listener().equals(running.listener()) || phase != Phase.RUNNING) {
                return;
            }
            if (over) {
                drainAll(running);
                return;
            }
            if (running.listener().block() == block) {
                running.listener().takeBlock();
            }
            if (block + 1 < plan.blocks() && isOutdated(running)) {
                detach();
            } else {
                awaitBlock(running);
            }
        });
    }

    /**
     * Whether a new plan would have other members or edges. It waits for the end of a block, so that no sample is lost.
     */
    private boolean isOutdated(Standing running) {
        if (rosterChanged) {
            return true;
        }
        if (clock.nanos() - registry.changedAt() < timing.timeout() / SHORT_WAIT_DIVISOR) {
            return false;
        }
        IssuedPlan plan = running.plan();
        // Where the topology is laid over those present, a ring or a line can be closed around the nodes that have
        // gone.
        boolean closesGaps = running.listener().isSplit()
                && plan.nodes() == 0
                && !plan.run().graph().isComplete()
                && plan.roster().entries().stream()
                                .filter(entry -> entry.standing() == Roster.Standing.PRESENT)
                                .count()
                        != members.welcomed().size();
        return closesGaps || members.hasAbleNewcomer();
    }
}
