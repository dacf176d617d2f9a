package io.meanmesh.coordinator.steering;

import io.meanmesh.coordinator.membership.Member;
import io.meanmesh.coordinator.membership.MemberRegistry;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Clock;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The agents that are connected under a live protocol: which have the present plan, and whether their views are heard.
 */
final class PlanMembers {
    private final MemberRegistry registry;
    private final PlanIssuer issuer;
    private final LiveSupport support;
    private final LinkSuspicions suspicions;
    private final Clock clock;

    /** Agents that have joined, and have not been given the present plan. */
    private final Set<Member> newcomers = new LinkedHashSet<>();

    /** Those that have, each with when it was last known to be in a view that is heard. */
    private final Map<Member, Heard> heardAt = new LinkedHashMap<>();

    private static final class Heard {
        /**
         * The member's number in the plan, which holds for as long as it stays connected; null until it is looked up.
         */
        @Nullable
        Integer node;

        long at;

        Heard(long at) {
            this.at = at;
        }
    }

    PlanMembers(
            MemberRegistry registry, PlanIssuer issuer, LiveSupport support, LinkSuspicions suspicions, Clock clock) {
        this.registry = registry;
        this.issuer = issuer;
        this.support = support;
        this.suspicions = suspicions;
        this.clock = clock;
    }

    /** Those that have the present plan. */
    Set<Member> welcomed() {
        return heardAt.keySet();
    }

    /** Whether a member runs a live plan, as far as is known. */
    boolean isOnPlan(Member member) {
        return heardAt.containsKey(member) || (newcomers.contains(member) && issuer.isResumable());
    }

    boolean hasAbleNewcomer() {
        return newcomers.stream().anyMatch(support::isAble);
    }

    void joined(Member member) {
        newcomers.add(member);
    }

    void left(Member member) {
        newcomers.remove(member);
        heardAt.remove(member);
    }

    /** No one has the next plan yet. */
    void planEnded() {
        newcomers.addAll(heardAt.keySet());
        heardAt.clear();
    }

    /** Gives the plan to those of its members that have come since it was made. */
    void welcome(IssuedPlan plan) {
        if (!newcomers.isEmpty()) {
            support.ask();
            for (Member member : List.copyOf(newcomers)) {
                if (support.isAble(member) && plan.numberOf(member) >= 0) {
                    issuer.welcome(member, plan);
                    markWelcomed(member);
                }
            }
        }
    }

    void markWelcomed(Member member) {
        newcomers.remove(member);
        heardAt.put(member, new Heard(clock.nanos()));
    }

    /** Checks on the neighbour whose link a member has lost. */
    void suspect(Member accuser, Wire.LinkFailure failure, IssuedPlan plan) {
        heardAt.keySet().stream()
                .filter(peer -> plan.numberOf(peer) == failure.getPeer() && !peer.equals(accuser))
                .forEach(peer -> suspicions.suspect(peer, accuser.name(), failure.getProblem()));
    }

    /**
     * Checks on members that have been in no view that is heard for a timeout, and has one of them call for a new view.
     */
    void findUnheard(IssuedPlan plan, ViewListener listener, long timeout) {
        boolean called = false;
        for (Map.Entry<Member, Heard> member : heardAt.entrySet()) {
            Heard heard = member.getValue();
            if (heard.node == null) {
                heard.node = plan.numberOf(member.getKey());
            }
            if (listener.hears(heard.node)) {
                heard.at = clock.nanos();
            } else if (clock.nanos() - heard.at >= timeout) {
                heard.at = clock.nanos();
                suspicions.suspect(member.getKey(), "", "");
                if (!called) {
                    registry.send(
                            member.getKey(),
                            Wire.ToAgent.newBuilder()
                                    .setListen(Wire.Listen.newBuilder()
                                            .setPlan(plan.shared().number())
                                            .setElect(true)));
                }
                called = true;
            }
        }
    }
}
