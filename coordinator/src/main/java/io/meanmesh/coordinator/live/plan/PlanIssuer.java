package io.meanmesh.coordinator.live.plan;

import io.meanmesh.averaging.frame.LiveVersion;
import io.meanmesh.coordinator.membership.Member;
import io.meanmesh.coordinator.mode.ModeContext;
import io.meanmesh.coordinator.mode.SamplingGrid;
import io.meanmesh.coordinator.run.Roster;
import io.meanmesh.coordinator.run.RunConfig;
import io.meanmesh.proto.wire.Wire;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Keeps the roster of live plans, and makes each plan: a new one, or after a restart the one that the nodes run. */
public final class PlanIssuer {
    private final ModeContext context;
    private final SamplingGrid grid;
    private final PlanDelivery delivery;

    private UnaryOperator<byte[]> signer = message -> new byte[0];

    /** The plans of this run that agents said they ran when they were last asked. */
    private final Map<Member, Wire.RunningPlan> running = new LinkedHashMap<>();

    /** Null before the first live plan. */
    private @Nullable Roster roster;

    private Inherited inherited;

    /** The highest number of any plan that is known of, in any run. */
    private long highestNumber;

    /** The highest of a plan of this run that an agent has. */
    private long highestAtAgents;

    /** What has become of the plan from before this process started. */
    private enum Inherited {
        /** The nodes may still be running it, and it may be gone on with. */
        RESUMABLE,
        /** They may still be running it, but the settings have been found to give another plan. */
        EDITED,
        /** There was none in this run, or it has been gone on with or replaced. */
        NONE
    }

    public PlanIssuer(ModeContext context, PlanDelivery delivery) {
        this.context = context;
        this.delivery = delivery;
        grid = context.grid();
        roster = context.progress().roster().orElse(null);
        inherited = roster != null && roster.run() == grid.wire().getRun() ? Inherited.RESUMABLE : Inherited.NONE;
        highestNumber = roster == null ? 0 : roster.number();
    }

    public void signWith(UnaryOperator<byte[]> key) {
        signer = key;
    }

    /** Whether the nodes may be running a plan that this coordinator handed out before it restarted. */
    public boolean isResumable() {
        return inherited != Inherited.NONE;
    }

    public void joined(Wire.Hello hello) {
        heardOf(hello.getGrid().getRun(), hello.getLivePlan());
    }

    public void pong(Member member, Wire.RunningPlan plan) {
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
    public boolean isBehind() {
        return highestAtAgents > (roster == null ? 0 : roster.number());
    }

    /** Whether a plan for these agents would lack a node of the last one. */
    public boolean lacksMembers(List<Member> able) {
        return hasGaps(entries(able));
    }

    private boolean hasGaps(List<Roster.Entry> entries) {
        return entries.stream().anyMatch(entry -> entry.standing() == Roster.Standing.AWAY)
                || (isBehind() && entries.stream().anyMatch(Roster.Entry::isUnknown));
    }

    private List<Roster.Entry> entries(List<Member> able) {
        return RosterEntries.next(roster == null ? List.of() : roster.entries(), able, running, this::isRefused);
    }

    public void left(Member member) {
        running.remove(member);
    }

    /** The plan from before the restart, if the settings and the list of revoked certificates still give just that. */
    public Optional<IssuedPlan> resume(RunConfig config) {
        Roster stored = inherited == Inherited.RESUMABLE ? roster : null;
        if (stored == null || isBehind() || hasRefusedMember() || config.length(0, stored.firstTick()) == 0) {
            return Optional.empty();
        }
        // The first view is long over, so its version does not matter.
        Optional<IssuedPlan> same = Optional.of(new PlanBuilder(config, stored.entries())
                        .build(
                                draft(stored.number(), stored.firstTick()),
                                grid.timing(),
                                false,
                                LiveVersion.V1,
                                signer))
                .filter(plan -> plan.roster().equals(stored));
        inherited = same.isEmpty() ? Inherited.EDITED : Inherited.NONE;
        return same;
    }

    /** Makes and hands out a plan for these agents and for earlier members. Empty if the journal cannot take it. */
    public Optional<IssuedPlan> issue(RunConfig config, List<Member> able, long firstTick) {
        // Numbers follow the wall clock, so that this one also beats an unknown plan at a node that is out of reach.
        long number = Math.max(
                highestNumber + 1,
                TimeUnit.MILLISECONDS.toSeconds(context.clock().wallMillis()));
        List<Roster.Entry> entries = entries(able);
        // A node that is away from the coordinator may be within its neighbours' reach, which only a ballot shows.
        boolean withView = !hasGaps(entries);
        IssuedPlan plan = new PlanBuilder(config, entries)
                .build(
                        draft(number, firstTick),
                        grid.timing(),
                        roster == null && running.isEmpty(),
                        context.versions().sharedBy(able),
                        signer);
        if (!context.progress().save(plan.roster())) {
            return Optional.empty();
        }
        roster = plan.roster();
        inherited = Inherited.NONE;
        highestNumber = number;
        able.forEach(member -> delivery.hand(member, plan, withView));
        return Optional.of(plan);
    }

    /** Whether the roster has a node that would not be admitted now. */
    public boolean hasRefusedMember() {
        return roster != null
                && roster.entries().stream()
                        .anyMatch(entry -> entry.standing() != Roster.Standing.REMOVED && isRefused(entry));
    }

    private boolean isRefused(Roster.Entry entry) {
        return context.registry().refusalReason(entry.name(), entry.credentials()) != null;
    }

    /** A coordinator that knows another version of live frames gets another digest, and so replaces the plan. */
    private Wire.LivePlan draft(long number, long firstTick) {
        return Wire.LivePlan.newBuilder()
                .setNumber(number)
                .setLiveVersion(LiveVersion.LATEST.number())
                .setGrid(grid.wire())
                .setFirstTick(firstTick)
                .build();
    }
}
