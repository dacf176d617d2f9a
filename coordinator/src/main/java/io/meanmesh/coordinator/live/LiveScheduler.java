package io.meanmesh.coordinator.live;

import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.coordinator.live.plan.IssuedPlan;
import io.meanmesh.coordinator.live.plan.PlanDelivery;
import io.meanmesh.coordinator.live.plan.PlanIssuer;
import io.meanmesh.coordinator.live.record.Backfill;
import io.meanmesh.coordinator.live.record.LiveRecord;
import io.meanmesh.coordinator.live.record.Reconnects;
import io.meanmesh.coordinator.live.record.StretchStore;
import io.meanmesh.coordinator.live.record.ViewListener;
import io.meanmesh.coordinator.membership.Member;
import io.meanmesh.coordinator.mode.ModeContext;
import io.meanmesh.coordinator.run.RunConfig;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.proto.wire.Wire;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Takes a run from one live plan to the next, and passes what agents say to whichever part it concerns. A plan stands
 * until the members or the settings change: the nodes mend its failures by themselves, and go on with it while no
 * coordinator runs.
 */
public final class LiveScheduler {
    private final ModeContext context;
    private final PlanDelivery delivery;
    private final PlanIssuer issuer;
    private final StretchStore store;
    private final Reconnects reconnects;
    private final Backfill backfill;
    private final FailureDetector detector;

    /** The latest plan, which may be over; null before the first. */
    private @Nullable CurrentPlan latest;

    public LiveScheduler(ModeContext context) {
        this.context = context;
        delivery = new PlanDelivery(context);
        issuer = new PlanIssuer(context, delivery);
        store = new StretchStore(context.progress(), context.grid(), context.telemetry(), context.verifier());
        reconnects = new Reconnects(context.clock());
        backfill = new Backfill(context.registry(), context.versions(), reconnects, context.clock(), context.timeout());
        detector = new FailureDetector(context, delivery);
    }

    /** Sets what signs plans. Without it they are not signed, which serves only plain links. */
    public void signWith(UnaryOperator<byte[]> signer) {
        issuer.signWith(signer);
    }

    /** The plan that is being followed, if any. */
    public Optional<CurrentPlan> current() {
        return Optional.ofNullable(latest).filter(plan -> !plan.isOver());
    }

    /** Stores the results that a failed write has held up. Returns whether none is left. */
    public boolean store() {
        return store.store();
    }

    /** The same for those that have waited for what nodes send under {@code --verify}, if that has come. */
    public void storeVerified() {
        store.store(true);
    }

    /** Whether a member's neighbours watch over it, as far as is known, so that it need send no heartbeats here. */
    public boolean watches(Member member) {
        return delivery.holders().containsKey(member) || issuer.isResumable();
    }

    /** Whether that holds for all who are here. */
    public boolean watchesAll() {
        return delivery.holders().size() == context.registry().count();
    }

    /** The list of revoked certificates has changed. */
    public void checkRoster() {
        current().ifPresent(plan -> plan.setHasRefusedMember(issuer.hasRefusedMember()));
    }

    /** Whether a plan may start with the agents that are here. One that the nodes are running waits for none. */
    public boolean hasAgents(BooleanSupplier areEnough) {
        return context.grid().started()
                ? issuer.isResumable() || areEnough.getAsBoolean()
                : areEnough.getAsBoolean() && !awaitsMembers(context.registry().present());
    }

    /**
     * Whether members of the last plan beside these agents may be about to come back after the coordinator's start.
     * They go on with that plan meanwhile, and a new plan or grid for the first to come would part it from them.
     */
    private boolean awaitsMembers(List<Member> here) {
        return reconnects.areFirstAwaited() && issuer.lacksMembers(here);
    }

    /** Whether a plan's members are back after the coordinator's start, or have had their time to be. */
    public boolean hasMembersBack(CurrentPlan plan) {
        return !reconnects.areFirstAwaited()
                || plan.issued().isWithin(context.versions().able());
    }

    /**
     * Goes on with the plan from before a restart, or hands out a new one, from the first block that can still be
     * averaged in time.
     */
    public void start(RunConfig config) {
        long from = Math.max(
                latest == null ? 0 : latest.recorded(), context.progress().firstTick());
        delivery.planEnded();
        issuer.resume(config).or(() -> issue(config, from)).ifPresent(plan -> follow(plan, from));
    }

    private Optional<IssuedPlan> issue(RunConfig config, long from) {
        List<Member> able = context.versions().able();
        if (awaitsMembers(able)) {
            return Optional.empty();
        }
        RunSetup run = config.setup(able.stream().map(Member::name).toList());
        long grace = Math.min(context.timing().interval(), context.timeout() / 2) / 4;
        long soonest = context.grid().firstTickAfter(-grace) - run.blockLength() + 1;
        return issuer.issue(config, able, Math.min(run.samples() - 1, Math.max(from, soonest)));
    }

    private void follow(IssuedPlan issued, long from) {
        LiveRecord record =
                new LiveRecord(issued, from, store, backfill, context.timing().watched());
        ViewListener listener = new ViewListener(context, issued, record, store, reconnects);
        latest = new CurrentPlan(context, issued, record, listener, delivery);
        store.begin(issued, issued.firstView(), from);
        latest.start();
    }

    /** An agent has come. Others may follow within {@code maxBackoff}, the longest time between an agent's calls. */
    public void joined(Member member, Wire.Hello hello, long maxBackoff) {
        issuer.joined(hello);
        delivery.joined(member, hello);
        if (context.timing().toleratesFaults()) {
            reconnects.joined(member, maxBackoff);
        }
    }

    /** A node says which of its readings were held. */
    public void held(Member member, Wire.Held held) {
        current()
                .filter(plan -> Integer.toUnsignedLong(held.getSensed())
                        < plan.issued().run().quantities().sensed().size())
                .ifPresent(plan -> store.held(member.name(), held));
    }

    public void left(Member member) {
        issuer.left(member);
        backfill.left(member);
        detector.left(member);
        delivery.left(member);
        current().ifPresent(plan -> plan.left(member));
    }

    public void received(Member member, Wire.ToCoordinator message) {
        if (message.hasPong()) {
            issuer.pong(member, message.getPong().getRunning());
            detector.answered(member);
        }
        if (issuer.isBehind()) {
            current().ifPresent(CurrentPlan::detach);
        }
        current().ifPresent(plan -> received(plan, member, message));
    }

    private void received(CurrentPlan plan, Member member, Wire.ToCoordinator message) {
        try {
            if (message.hasFetched()) {
                backfill.received(member, message.getFetched(), plan.issued());
            } else if (message.hasEpochStarted()) {
                plan.epochStarted(member, message.getEpochStarted().getEpoch());
            } else if (message.hasLinkFailure() && plan.isRunning()) {
                detector.linkFailed(member, message.getLinkFailure());
            } else {
                plan.listener().received(member, message);
            }
        } catch (MalformedCodeException | IllegalArgumentException e) {
            context.evict().accept(member, "it sent a malformed frame: " + e.getMessage());
        }
        if (plan.listener().isFullyAudited()) {
            plan.drainAll();
        }
    }

    /** Call at least twice in a heartbeat: finds members that do not answer, and views that are not heard. */
    public void check() {
        current().filter(plan -> !plan.isEnding()).ifPresent(plan -> {
            store.store();
            List<Member> silent = new ArrayList<>(detector.overdue());
            backfill.overdue().ifPresent(silent::add);
            silent.addAll(plan.isRunning() ? plan.listener().silentRoots() : List.of());
            silent.forEach(member -> context.evict().accept(member, "it does not answer"));
            if (plan.isRunning()) {
                detector.findUnheard(plan.issued(), plan.listener());
            }
        });
    }
}
