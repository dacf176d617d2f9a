package io.meanmesh.coordinator.live.plan;

import io.meanmesh.coordinator.membership.Member;
import io.meanmesh.coordinator.mode.ModeContext;
import io.meanmesh.proto.message.PlanHandout;
import io.meanmesh.proto.wire.Wire;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** Sees that each agent that is here has the present plan, and knows which do. */
public final class PlanDelivery {
    private final ModeContext context;

    /** For each agent that is here, the number of the plan that it was last given. */
    private final Map<Member, Long> given = new HashMap<>();

    // Each agent that is here is in one of these two.
    private final Set<Member> newcomers = new LinkedHashSet<>();
    private final Map<Member, Holder> holders = new LinkedHashMap<>();

    /**
     * An agent that has the present plan.
     *
     * @param node its number in the plan, which holds for as long as it stays connected
     * @param since when it was given the plan, or told that the coordinator listens
     */
    public record Holder(int node, long since) {}

    public PlanDelivery(ModeContext context) {
        this.context = context;
    }

    public Map<Member, Holder> holders() {
        return holders;
    }

    /** Whether an agent that could run a plan is without one. */
    public boolean hasAbleNewcomer() {
        return !newcomers.isEmpty() && newcomers.stream().anyMatch(context.versions()::isAble);
    }

    public void joined(Member member, Wire.Hello hello) {
        given.put(member, hello.getLivePlan());
        newcomers.add(member);
    }

    public void left(Member member) {
        given.remove(member);
        newcomers.remove(member);
        holders.remove(member);
    }

    /** Gives a member a plan. Without its part in the first view, it calls an election. */
    void hand(Member member, IssuedPlan plan, boolean withView) {
        Wire.LiveStart start = Objects.requireNonNull(plan.starts().get(member.name()));
        PlanHandout handout = new PlanHandout(
                context.epochIds().getAsInt(),
                withView ? start : start.toBuilder().clearView().clearAbsent().build());
        context.registry().send(member, Wire.ToAgent.newBuilder().setStartEpoch(handout.toWire()));
        markHolder(member, plan);
    }

    /** Gives members that have come later what they lack of a plan, and says that the coordinator listens. */
    public void welcome(IssuedPlan plan) {
        if (newcomers.isEmpty()) {
            return;
        }
        context.versions().ask();
        for (Member member : List.copyOf(newcomers)) {
            if (!context.versions().isAble(member) || plan.numberOf(member) < 0) {
                continue;
            }
            if (given.getOrDefault(member, 0L) == plan.shared().number()) {
                listen(member, plan, false);
                markHolder(member, plan);
            } else {
                hand(member, plan, false);
            }
        }
    }

    /** Tells a member that the coordinator listens, and whether to call for a new view. */
    public void listen(Member member, IssuedPlan plan, boolean elect) {
        Wire.Listen.Builder listen =
                Wire.Listen.newBuilder().setPlan(plan.shared().number()).setElect(elect);
        context.registry().send(member, Wire.ToAgent.newBuilder().setListen(listen));
    }

    private void markHolder(Member member, IssuedPlan plan) {
        given.put(member, plan.shared().number());
        newcomers.remove(member);
        holders.put(member, new Holder(plan.numberOf(member), context.clock().nanos()));
    }

    /** Tells the holders to stop. Returns the number of the epoch with which they will answer. */
    public int endPlan() {
        int epoch = context.epochIds().getAsInt();
        Wire.ToAgent.Builder ending = Wire.ToAgent.newBuilder().setStartEpoch(PlanHandout.ending(epoch));
        holders.keySet().forEach(member -> context.registry().send(member, ending));
        return epoch;
    }

    /** No one has the next plan yet. */
    public void planEnded() {
        newcomers.addAll(holders.keySet());
        holders.clear();
    }
}
