package io.meanmesh.coordinator.steering;

import io.meanmesh.coordinator.membership.Member;
import io.meanmesh.coordinator.membership.MemberRegistry;
import io.meanmesh.coordinator.run.Roster;
import io.meanmesh.coordinator.run.RunConfig;
import io.meanmesh.proto.message.PlanHandout;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Clock;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.IntSupplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Keeps the roster of live plans, makes each plan, and sees that every agent that comes has the latest. */
final class PlanIssuer {
    private final MemberRegistry registry;
    private final Clock clock;

    private final SamplingGrid grid;
    private final RunProgress progress;
    private final IntSupplier epochIds;

    /** For each agent that is here, the number of the plan that it was last given. */
    private final Map<Member, Long> given = new HashMap<>();

    private UnaryOperator<byte[]> signer = message -> new byte[0];

    /** The plans of this run that agents said they ran when they were last asked. */
    private final Map<Member, Wire.RunningPlan> running = new LinkedHashMap<>();

    /** Null before the first live plan. */
    private @Nullable Roster roster;

    /** Whether the roster is from before this process started, so that its plan may still be running. */
    private boolean resumable;

    /** Whether the settings have been found to give another plan than that. */
    private boolean edited;

    /** The highest number of any plan that is known of, in any run. */
    private long highestNumber;

    /** The highest of a plan of this run that an agent has. */
    private long highestAtAgents;

    PlanIssuer(MemberRegistry registry, Clock clock, SamplingGrid grid, RunProgress progress, IntSupplier epochIds) {

        this.registry = registry;
        this.clock = clock;

        this.grid = grid;
        this.progress = progress;
        this.epochIds = epochIds;
        roster = progress.roster().orElse(null);
        resumable = roster != null && roster.run() == grid.wire().getRun();
        highestNumber = roster == null ? 0 : roster.number();
    }

    void signWith(UnaryOperator<byte[]> key) {
        signer = key;
    }

    boolean isResumable() {
        return resumable;
    }

    void joined(Member member, Wire.Hello hello) {
        given.put(member, hello.getLivePlan());
        heardOf(hello.getGrid().getRun(), hello.getLivePlan());
    }

    void pong(Member member, Wire.RunningPlan plan) {
        heardOf(plan.getRun(), plan.getNumber());
        if (plan.getRun() == grid.wire().getRun()) {
            running.put(member, plan);
        }
    }

    private void heardOf(long run, long number) {
        highestNumber = Math.max(highestNumber, number);
        highestAtAgents = Math.max(highestAtAgents, run == grid.wire().getRun() ? number : 0);
    }

    /** Whether an agent has a newer plan than the last that is known here, as when the state is an older copy. */
    boolean isBehind() {
        return highestAtAgents > (roster == null ? 0 : roster.number());
    }

    /** Whether a plan for these agents would lack a node of the last one. */
    boolean lacksMembers(List<Member> able) {
        List<Roster.Entry> entries = entries(able);
        return entries.stream().anyMatch(entry -> entry.standing() == Roster.Standing.AWAY)
                || (isBehind() && entries.stream().anyMatch(Roster.Entry::isUnknown));
    }

    private List<Roster.Entry> entries(List<Member> able) {
        return RosterEntries.next(roster == null ? List.of() : roster.entries(), able, running, this::isRefused);
    }

    void left(Member member) {
        given.remove(member);
        running.remove(member);
    }

    /** The plan from before the restart, if the settings and the list of revoked certificates still give just that. */
    Optional<IssuedPlan> resume(RunConfig config) {
        Roster stored = resumable && !edited ? roster : null;
        if (stored == null || isBehind() || hasRefusedMember() || config.length(0, stored.firstTick()) == 0) {
            return Optional.empty();
        }
        Optional<IssuedPlan> same = Optional.of(new PlanBuilder(config, stored.entries())
                        .build(draft(stored.number(), stored.firstTick()), grid.timing(), false, signer))
                .filter(plan -> plan.roster().equals(stored));
        edited = same.isEmpty();
        resumable = edited;
        return same;
    }

    /** Makes and hands out a plan for these agents and for earlier members. Empty if the journal cannot take it. */
    Optional<IssuedPlan> issue(RunConfig config, List<Member> able, long firstTick) {
        // Numbers follow the wall clock, so that this one also beats an unknown plan at a node that is out of reach.
        long number = Math.max(highestNumber + 1, TimeUnit.MILLISECONDS.toSeconds(clock.wallMillis()));
        boolean lacksMembers = lacksMembers(able);
        IssuedPlan plan = new PlanBuilder(config, entries(able))
                .build(draft(number, firstTick), grid.timing(), roster == null && running.isEmpty(), signer);
        if (!progress.save(plan.roster())) {
            return Optional.empty();
        }
        roster = plan.roster();
        resumable = false;
        highestNumber = number;
        for (Member member : able) {
            Wire.LiveStart start = Objects.requireNonNull(plan.starts().get(member.name()));
            // A node that is away from the coordinator may be within its neighbours' reach, which only a ballot shows.
            hand(member, lacksMembers ? withoutView(start) : start);
        }
        return Optional.of(plan);
    }

    private static Wire.LiveStart withoutView(Wire.LiveStart start) {
        return start.toBuilder().clearView().clearAbsent().build();
    }

    /** Gives a member that has come later what it lacks of a plan, and says that the coordinator listens. */
    void welcome(Member member, IssuedPlan plan) {
        if (given.getOrDefault(member, 0L) == plan.shared().number()) {
            registry.send(
                    member,
                    Wire.ToAgent.newBuilder()
                            .setListen(Wire.Listen.newBuilder()
                                    .setPlan(plan.shared().number())));
        } else {
            hand(member, withoutView(Objects.requireNonNull(plan.starts().get(member.name()))));
        }
    }

    /** Whether the roster has a node that would not be admitted now. */
    boolean hasRefusedMember() {
        return roster != null
                && roster.entries().stream()
                        .anyMatch(entry -> entry.standing() != Roster.Standing.REMOVED && isRefused(entry));
    }

    private boolean isRefused(Roster.Entry entry) {
        return registry.refusalReason(entry.name(), entry.credentials()) != null;
    }

    private Wire.LivePlan draft(long number, long firstTick) {
        return Wire.LivePlan.newBuilder()
                .setNumber(number)
                .setGrid(grid.wire())
                .setFirstTick(firstTick)
                .build();
    }

    private void hand(Member member, Wire.LiveStart start) {
        given.put(member, start.getNeighbourhood().getPlan());
        registry.send(
                member, Wire.ToAgent.newBuilder().setStartEpoch(new PlanHandout(epochIds.getAsInt(), start).toWire()));
    }
}
