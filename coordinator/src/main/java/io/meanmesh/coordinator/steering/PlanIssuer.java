package io.meanmesh.coordinator.steering;

import io.meanmesh.coordinator.membership.Member;
import io.meanmesh.coordinator.membership.MemberRegistry;
import io.meanmesh.coordinator.run.Roster;
import io.meanmesh.coordinator.run.RunConfig;
import io.meanmesh.coordinator.run.Timing;
import io.meanmesh.proto.Clock;
import io.meanmesh.proto.message.EpochStart;
import io.meanmesh.proto.wire.Wire;
import java.util.ArrayList;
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
    private final Timing timing;
    private final SamplingGrid grid;
    private final RunProgress progress;
    private final IntSupplier epochIds;

    /** For each agent that is here, the number of the plan that it was last given. */
    private final Map<Member, Long> given = new HashMap<>();

    private UnaryOperator<byte[]> signer = message -> new byte[0];

    /** Null before this run's first live plan. */
    private @Nullable Roster roster;

    /** Whether the roster is from before this process started, so that its plan may still be running. */
    private boolean resumable;

    private long highestNumber;

    PlanIssuer(
            MemberRegistry registry,
            Clock clock,
            Timing timing,
            SamplingGrid grid,
            RunProgress progress,
            IntSupplier epochIds) {
        this.registry = registry;
        this.clock = clock;
        this.timing = timing;
        this.grid = grid;
        this.progress = progress;
        this.epochIds = epochIds;
        roster = progress.roster().orElse(null);
        resumable = roster != null;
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
        highestNumber = Math.max(highestNumber, hello.getLivePlan());
    }

    void left(Member member) {
        given.remove(member);
    }

    /** The plan from before the restart, if the settings and the list of revoked certificates still give just that. */
    Optional<IssuedPlan> resume(RunConfig config) {
        Roster stored = resumable ? roster : null;
        resumable = false;
        if (stored == null || hasRefusedMember() || config.length(0, stored.firstTick()) == 0) {
            return Optional.empty();
        }
        return Optional.of(new PlanBuilder(config, stored.entries())
                        .build(draft(stored.number(), stored.firstTick()), timing, false, signer))
                .filter(plan -> plan.roster().equals(stored));
    }

    /** Makes and hands out a plan for these agents and for earlier members. Empty if the journal cannot take it. */
    Optional<IssuedPlan> issue(RunConfig config, List<Member> able, long firstTick) {
        // A node that is out of reach may have a plan of another run. The wall clock makes the same number unlikely.
        long number =
                Math.max(highestNumber + 1, roster == null ? TimeUnit.MILLISECONDS.toSeconds(clock.wallMillis()) : 0);
        IssuedPlan plan =
                new PlanBuilder(config, entries(able)).build(draft(number, firstTick), timing, roster == null, signer);
        if (!progress.save(plan.roster())) {
            return Optional.empty();
        }
        roster = plan.roster();
        highestNumber = number;
        able.forEach(member -> hand(member, Objects.requireNonNull(plan.starts().get(member.name()))));
        return Optional.of(plan);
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
            hand(
                    member,
                    Objects.requireNonNull(plan.starts().get(member.name())).toBuilder()
                            .clearView()
                            .clearAbsent()
                            .build());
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

    private List<Roster.Entry> entries(List<Member> able) {
        Map<String, Roster.Entry> here = new LinkedHashMap<>();
        able.forEach(member -> here.put(
                member.name(),
                new Roster.Entry(
                        member.name(),
                        member.address(),
                        member.credentials().fingerprint(),
                        member.credentials().serial(),
                        Roster.Standing.PRESENT)));
        List<Roster.Entry> entries = new ArrayList<>();
        for (Roster.Entry old : roster == null ? List.<Roster.Entry>of() : roster.entries()) {
            Roster.Entry now = here.get(old.name());
            if (old.standing() == Roster.Standing.REMOVED
                    || isRefused(old)
                    || (now != null && !now.fingerprint().equals(old.fingerprint()))) {
                entries.add(old.with(Roster.Standing.REMOVED));
            } else {
                entries.add(now == null ? old.with(Roster.Standing.AWAY) : now);
                here.remove(old.name());
            }
        }
        entries.addAll(here.values());
        return entries;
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
                member,
                Wire.ToAgent.newBuilder()
                        .setStartEpoch(EpochStart.excluded(epochIds.getAsInt()).toWire().toBuilder()
                                .setLive(start)));
    }
}
