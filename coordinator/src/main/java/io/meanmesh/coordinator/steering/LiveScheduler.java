package io.meanmesh.coordinator.steering;

import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.live.LiveProtocol;
import io.meanmesh.averaging.mesh.MeshPlan;
import io.meanmesh.averaging.mesh.PlanSettings;
import io.meanmesh.coordinator.membership.LinkQuarantine;
import io.meanmesh.coordinator.membership.Member;
import io.meanmesh.coordinator.membership.MemberRegistry;
import io.meanmesh.coordinator.membership.MembershipView;
import io.meanmesh.coordinator.run.Event;
import io.meanmesh.coordinator.run.RunConfig;
import io.meanmesh.coordinator.run.RunPlan;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.coordinator.run.Timing;
import io.meanmesh.coordinator.run.Traffic;
import io.meanmesh.proto.Clock;
import io.meanmesh.proto.message.EpochStart;
import io.meanmesh.proto.message.LiveTiming;
import io.meanmesh.proto.wire.Wire;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Takes a run from one live plan to the next. A plan stands until members, links or settings change.
 *
 * <pre>
 *          start              a change, a fault, or the run's end
 * Idle ----------> Running -------------------------------------> Ending
 *  ^                                                                 |
 *  +----------- the members have sent their last counters -----------+
 * </pre>
 */
public final class LiveScheduler {
    /**
     * A tenth of a timeout: how long a new plan waits for more agents to join, and an old one for its last counters.
     */
    private static final int SHORT_WAIT_DIVISOR = 10;

    private final MemberRegistry registry;
    private final Telemetry telemetry;
    private final Clock clock;
    private final Timing timing;
    private final SamplingGrid grid;
    private final RunProgress progress;
    private final IntSupplier epochIds;
    private final BiConsumer<Member, String> evict;
    private final LiveSupport support;
    private final LinkQuarantine quarantine;
    private final LiveRecord record;

    private State state = new State.Idle();

    /**
     * The members that a neighbour has lost its link to. One that answers a ping is alive, and so the link is at fault.
     */
    private final Map<Member, Suspicion> suspects = new LinkedHashMap<>();

    /** What members have reported since the running plan's last audit, outside any audit. */
    private Traffic unreported = Traffic.NONE;

    private long rootHeardAt;

    private sealed interface State {
        record Idle() implements State {}

        /**
         * @param able the agents that could have been in the plan, and {@code changes} the quarantine's count, at its
         *     start
         */
        record Running(LiveEpoch epoch, long since, Set<Member> able, long changes) implements State {}

        record Ending(LiveEpoch epoch, int id, Set<Member> awaited, long deadline) implements State {}
    }

    private record Suspicion(Member accuser, String problem, long since) {}

    LiveScheduler(
            MemberRegistry registry,
            Telemetry telemetry,
            Clock clock,
            Timing timing,
            SamplingGrid grid,
            RunProgress progress,
            IntSupplier epochIds,
            BiConsumer<Member, String> evict) {
        this.registry = registry;
        this.telemetry = telemetry;
        this.clock = clock;
        this.timing = timing;
        this.grid = grid;
        this.progress = progress;
        this.epochIds = epochIds;
        this.evict = evict;
        support = new LiveSupport(registry, clock, timing.timeout());
        quarantine = new LinkQuarantine(clock, timing.timeout());
        record = new LiveRecord(progress, grid, telemetry);
    }

    LiveSupport support() {
        return support;
    }

    /** Whether a plan is running or ending. */
    boolean isBusy() {
        return !(state instanceof State.Idle);
    }

    /** Stores the results that a failed write has held up. Returns whether none is left. */
    boolean store() {
        return record.store();
    }

    /** Whether a member's neighbours watch over it, so that it need send the coordinator no heartbeats. */
    public boolean watches(Member member) {
        return state instanceof State.Running running
                ? running.epoch().includes(member)
                : state instanceof State.Ending ending && ending.awaited().contains(member);
    }

    /** Hands out a plan for the agents that can run one, from the first block that they can still average in time. */
    void start(RunConfig config) {
        List<Member> able = support.able();
        RunPlan plan = config.plan(able.stream().map(Member::name).toList());
        long firstTick = Math.min(
                plan.samples(),
                Math.max(
                        progress.firstTick(),
                        grid.firstTickAfter(-Math.min(timing.interval(), timing.timeout() / 2) / 4)
                                - plan.blockLength()
                                + 1));
        record.addEmpty(plan, progress.firstTick(), firstTick);
        if (firstTick == plan.samples()) {
            clock.after(0, () -> {});
            return;
        }
        quarantine.nextAttempt();
        MembershipView view = MembershipView.of(plan, able, quarantine);
        long samples = plan.samples() == PlanSettings.ENDLESS ? PlanSettings.ENDLESS : plan.samples() - firstTick;
        MeshPlan mesh = MeshPlan.of(
                (LiveProtocol) plan.protocol(),
                plan.method(),
                plan.target(),
                view.graph(),
                view.weights(node -> true),
                plan.blockLength(),
                samples);
        LiveEpoch epoch = new LiveEpoch(epochIds.getAsInt(), view, mesh, firstTick, registry, timing, record::add);
        state = new State.Running(epoch, clock.nanos(), Set.copyOf(able), quarantine.changes());
        rootHeardAt = clock.nanos();
        record.begin(plan, view.names(), firstTick);
        awaitBlock(epoch);
    }

    /** Ends the running plan, if there is one. The members leave it, and send what their audits have not counted. */
    void end() {
        if (state instanceof State.Running running) {
            int id = epochIds.getAsInt();
            Set<Member> awaited = new LinkedHashSet<>(running.epoch().view().members());
            awaited.removeIf(member -> !member.isPresent());
            awaited.forEach(member -> registry.send(
                    member,
                    Wire.ToAgent.newBuilder()
                            .setStartEpoch(EpochStart.excluded(id).toWire())));
            long wait = timing.timeout() / SHORT_WAIT_DIVISOR;
            state = new State.Ending(running.epoch(), id, awaited, clock.nanos() + wait);
            suspects.clear();
            clock.after(wait, () -> {});
        }
    }

    /** Finishes a plan that has ended. Call it after any event. */
    void advance() {
        if (state instanceof State.Ending ending
                && (ending.awaited().isEmpty() || clock.nanos() - ending.deadline() >= 0)) {
            state = new State.Idle();
            ending.awaited().forEach(registry::markAlive);
            progress.add(ending.epoch().finish(unreported.plus(registry.takeControlTraffic())));
            unreported = Traffic.NONE;
        }
    }

    /** Counts what a member reports while a plan is running or ending. */
    void count(Traffic traffic) {
        unreported = unreported.plus(traffic);
    }

    void joined(Member member) {
        quarantine.forget(member.name());
    }

    void left(Member member) {
        support.left(member);
        if (state instanceof State.Ending ending) {
            ending.awaited().remove(member);
        } else if (watches(member)) {
            end();
        }
    }

    void received(Member member, Wire.ToCoordinator message) {
        if (message.hasPong()) {
            support.pong(member, message.getPong());
        }
        if (state instanceof State.Ending ending
                && message.hasEpochStarted()
                && message.getEpochStarted().getEpoch() == ending.id()) {
            ending.awaited().remove(member);
            return;
        }
        LiveEpoch epoch = state instanceof State.Running running
                ? running.epoch()
                : state instanceof State.Ending ending && ending.awaited().contains(member) ? ending.epoch() : null;
        if (epoch == null || !epoch.started(member, message)) {
            return;
        }
        if (message.hasLive()) {
            fromRoot(epoch, member, message.getLive().toByteArray());
        } else if (message.hasLinkFailure() && state instanceof State.Running) {
            suspect(
                    member,
                    epoch.neighbour(member, message.getLinkFailure().getPeer()),
                    message.getLinkFailure().getProblem());
        } else if (message.hasPong() && suspects.containsKey(member)) {
            linkFailed(member, Objects.requireNonNull(suspects.get(member)));
        }
    }

    /** Call at least twice in a heartbeat: finds members that do not answer. */
    public void check() {
        if (!(state instanceof State.Running running)) {
            return;
        }
        LiveEpoch epoch = running.epoch();
        long heartbeat = timing.liveHeartbeat(epoch.view().plan().blockLength());
        List<Member> silent =
                new ArrayList<>(clock.nanos() - running.since() >= timing.timeout() ? epoch.unstarted() : List.of());
        suspects.forEach((member, suspicion) -> {
            if (clock.nanos() - suspicion.since() >= timing.timeout()) {
                silent.add(member);
            }
        });
        if (clock.nanos() - rootHeardAt > LiveTiming.FAILED_HEARTBEATS * heartbeat
                && clock.nanos() - running.since() >= timing.timeout()) {
            silent.add(epoch.root());
        }
        silent.forEach(member -> evict.accept(member, "it does not answer"));
    }

    private void fromRoot(LiveEpoch epoch, Member member, byte[] frame) {
        try {
            if (!member.equals(epoch.root())) {
                throw new MalformedCodeException("it is not the root");
            }
            rootHeardAt = clock.nanos();
            epoch.received(frame, () -> record.current(epoch, epoch.takeBlock()));
            if (epoch.fullyAudited()) {
                end();
            }
        } catch (MalformedCodeException e) {
            evict.accept(member, "it sent a malformed frame: " + e.getMessage());
        }
    }

    private void suspect(Member accuser, @Nullable Member peer, String problem) {
        if (peer == null) {
            evict.accept(accuser, "it complains of a node that is not its neighbour");
        } else if (suspects.putIfAbsent(peer, new Suspicion(accuser, problem, clock.nanos())) == null) {
            registry.ping(peer);
        }
    }

    private void linkFailed(Member peer, Suspicion suspicion) {
        String accuser = suspicion.accuser().name();
        telemetry.event(new Event(
                Event.Kind.LINK,
                accuser,
                "The link between " + accuser + " and " + peer.name() + " failed: " + suspicion.problem() + "."));
        quarantine.recordFailure(accuser, peer.name(), true);
        end();
    }

    private void awaitBlock(LiveEpoch epoch) {
        long due = epoch.dueTick();
        long wait = epoch.hasBlocksLeft()
                ? grid.until(due) + epoch.timing().coordinatorAt()
                : timing.interval() + epoch.timing().window() + 2 * timing.timeout();
        boolean last = !epoch.hasBlocksLeft();
        clock.after(Math.max(0, wait), () -> {
            if (!(state instanceof State.Running running) || !running.epoch().equals(epoch)) {
                return;
            }
            try {
                if (epoch.hasBlocksLeft() && epoch.dueTick() == due) {
                    record.current(epoch, epoch.takeBlock());
                }
            } catch (MalformedCodeException e) {
                evict.accept(epoch.root(), "it sent a malformed frame: " + e.getMessage());
            }
            if (last || epoch.auditOverdue() || isOutdated(running)) {
                end();
            } else {
                awaitBlock(epoch);
            }
        });
    }

    /**
     * Whether a new plan would have more nodes or links. It waits for the end of a block, so that no sample is lost.
     */
    private boolean isOutdated(State.Running running) {
        quarantine.expire();
        if (quarantine.changes() != running.changes()) {
            return true;
        }
        return registry.count() > running.able().size()
                && support.ask()
                && clock.nanos() - registry.changedAt() >= timing.timeout() / SHORT_WAIT_DIVISOR
                && !running.able().containsAll(support.able());
    }
}
