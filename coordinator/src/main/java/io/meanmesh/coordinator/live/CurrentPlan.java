package io.meanmesh.coordinator.live;

import io.meanmesh.coordinator.live.plan.IssuedPlan;
import io.meanmesh.coordinator.live.plan.PlanDelivery;
import io.meanmesh.coordinator.live.record.LiveRecord;
import io.meanmesh.coordinator.live.record.ViewListener;
import io.meanmesh.coordinator.membership.Member;
import io.meanmesh.coordinator.mode.ModeContext;
import io.meanmesh.coordinator.run.Roster;
import io.meanmesh.coordinator.run.Traffic;
import io.meanmesh.proto.message.LiveTiming;
import io.meanmesh.proto.message.SharedPlan;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The life of one live plan at the coordinator. Unless it is detached, which skips to the end, it goes so:
 *
 * <pre>
 *         an end, a pause        no gap        the members have sent       no gap
 *         or lock step           is left       their last counters         is left
 * Running -----------> Draining --------> Ending ------------> [Fetching] --------> Over
 * </pre>
 */
public final class CurrentPlan {
    /** A tenth of a timeout: how long a new plan waits for more agents, and an old one for its last counters. */
    private static final int SHORT_WAIT_DIVISOR = 10;

    private final ModeContext context;
    private final IssuedPlan issued;
    private final SharedPlan plan;
    private final LiveRecord record;
    private final ViewListener listener;
    private final PlanDelivery delivery;

    /** Those whose last counters are awaited, in answer to the epoch that ends the plan. */
    private final Set<Member> awaited = new HashSet<>();

    private Phase phase = Phase.RUNNING;
    private boolean hasRefusedMember;
    private int endingEpoch;
    private long endingDeadline;

    /** In a handover, what to do once the plan has ended and all its ticks are in the record; else null. */
    private @Nullable Runnable onHandedOver;

    /** The tick after the last block that the nodes had sampled when they were stopped. */
    private long stoppedAt;

    private enum Phase {
        RUNNING,
        DRAINING,
        ENDING,
        /** Only in a handover: the ticks that passed while draining are fetched too. */
        FETCHING,
        OVER
    }

    CurrentPlan(
            ModeContext context, IssuedPlan issued, LiveRecord record, ViewListener listener, PlanDelivery delivery) {
        this.context = context;
        this.issued = issued;
        this.record = record;
        this.listener = listener;
        this.delivery = delivery;
        plan = issued.shared();
    }

    IssuedPlan issued() {
        return issued;
    }

    ViewListener listener() {
        return listener;
    }

    /** The tick after the last that is in a stretch. */
    long recorded() {
        return record.recorded();
    }

    boolean isRunning() {
        return phase == Phase.RUNNING;
    }

    boolean isEnding() {
        return phase == Phase.ENDING;
    }

    boolean isOver() {
        return phase == Phase.OVER;
    }

    void setHasRefusedMember(boolean refused) {
        hasRefusedMember = refused;
    }

    /** Counts what a member reports. */
    public void count(Traffic traffic) {
        record.count(traffic);
    }

    void start() {
        delivery.welcome(issued);
        awaitBlock();
    }

    void epochStarted(Member member, int epoch) {
        if (epoch == endingEpoch) {
            awaited.remove(member);
        }
    }

    void left(Member member) {
        awaited.remove(member);
        if (isRunning()) {
            listener.left(member);
        }
    }

    /** Stops following the plan, and lets the nodes go on with it until there is another. */
    public void detach() {
        if (isRunning() || (phase == Phase.DRAINING && onHandedOver != null)) {
            listener.stop();
            finish();
        }
    }

    /** Ends the plan at the nodes too, and leaves out of the record what that lacks. */
    public void end() {
        if (phase == Phase.FETCHING) {
            finish();
        } else if (!isEnding()) {
            record.advance();
            stopNodes();
        }
    }

    /** Fetches what the record lacks, and then ends the plan at the nodes. */
    public void drain() {
        // The nodes close a block when the next is due.
        drainTo(Math.max(0, listener.block() - 1));
        if (phase == Phase.DRAINING) {
            advanceRecord();
        }
    }

    /** The same, and runs a task when every tick of the plan is in the record. */
    public void handOver(Runnable then) {
        if (isRunning()) {
            onHandedOver = then;
            drain();
        }
    }

    /** The plan's last block has passed. */
    void drainAll() {
        drainTo(plan.blocks());
    }

    private void drainTo(long block) {
        if (isRunning()) {
            phase = Phase.DRAINING;
            listener.stop();
            record.fillUpTo(plan.tick(block));
        }
    }

    /** Call it after any event. */
    public void advance() {
        if (isRunning() || phase == Phase.DRAINING) {
            delivery.welcome(issued);
            advanceRecord();
        }
        if (isEnding() && (awaited.isEmpty() || context.clock().nanos() - endingDeadline >= 0)) {
            delivery.holders().keySet().forEach(context.registry()::markAlive);
            delivery.planEnded();
            if (onHandedOver == null) {
                finish();
            } else {
                phase = Phase.FETCHING;
                record.fillUpTo(stoppedAt);
            }
        }
        if (phase == Phase.FETCHING) {
            // Agents that join now get no plan, but may hold what is missing.
            context.versions().ask();
            record.advance();
            if (record.isCaughtUp()) {
                finish();
                Objects.requireNonNull(onHandedOver).run();
            }
        }
    }

    private void advanceRecord() {
        record.advance();
        if (phase == Phase.DRAINING && record.isCaughtUp()) {
            stopNodes();
        }
    }

    private void stopNodes() {
        phase = Phase.ENDING;
        stoppedAt = plan.tick(plan.blockDueAt(context.grid().firstTickAfter(0) - 1) + 1);
        awaited.addAll(delivery.holders().keySet());
        endingEpoch = delivery.endPlan();
        endingDeadline = context.clock().nanos() + context.timeout() / SHORT_WAIT_DIVISOR;
        context.clock().after(context.timeout() / SHORT_WAIT_DIVISOR, () -> {});
    }

    private void finish() {
        phase = Phase.OVER;
        record.count(context.registry().takeControlTraffic());
        context.progress().add(record.finish());
    }

    private void awaitBlock() {
        long block = listener.block();
        LiveTiming times = plan.timing(0);
        boolean over = block == plan.blocks();
        long wait = over
                ? context.grid().until(plan.tick(block) - 1)
                        + times.lastBlockEnd(plan.interval())
                        + 2 * context.timeout()
                : context.grid().until(plan.tick(block + 1) - 1) + times.coordinatorAt();
        context.clock().after(Math.max(0, wait), over ? this::drainAll : () -> blockDue(block));
    }

    private void blockDue(long block) {
        if (!isRunning()) {
            return;
        }
        if (listener.block() == block) {
            listener.takeBlock();
        }
        if (block + 1 < plan.blocks() && isOutdated()) {
            detach();
        } else {
            awaitBlock();
        }
    }

    /** Whether a new plan would have other members or edges. Ask at the end of a block, so that no sample is lost. */
    private boolean isOutdated() {
        return hasRefusedMember
                || (context.registry().isUnchangedFor(context.timeout() / SHORT_WAIT_DIVISOR)
                        && (mayCloseGaps() || delivery.hasAbleNewcomer()));
    }

    /** Where the topology is laid over those present, a ring or a line can be closed around nodes that have gone. */
    private boolean mayCloseGaps() {
        return listener.isSplit()
                && issued.nodes() == 0
                && !issued.hasRadios()
                && !issued.run().graph().isComplete()
                && issued.roster().entries().stream()
                                .filter(entry -> entry.standing() == Roster.Standing.PRESENT)
                                .count()
                        != delivery.holders().size();
    }
}
