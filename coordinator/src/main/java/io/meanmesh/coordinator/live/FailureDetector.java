package io.meanmesh.coordinator.live;

import io.meanmesh.coordinator.live.plan.IssuedPlan;
import io.meanmesh.coordinator.live.plan.PlanDelivery;
import io.meanmesh.coordinator.live.record.ViewListener;
import io.meanmesh.coordinator.membership.Member;
import io.meanmesh.coordinator.mode.ModeContext;
import io.meanmesh.coordinator.run.Event;
import io.meanmesh.proto.wire.Wire;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Finds members that have failed, though they send the coordinator no heartbeats. A node is pinged if a neighbour has
 * lost its link to it, or if it is in no view that is heard. If it answers, it was a link.
 */
final class FailureDetector {
    private final ModeContext context;
    private final PlanDelivery delivery;
    private final Map<Member, Suspicion> suspects = new LinkedHashMap<>();

    /** When each member was last in a view that is heard, or last checked on. */
    private final Map<Member, Long> heardAt = new HashMap<>();

    /** When all of the plan's members were last in one view that is heard. */
    private long allHeardAt = Long.MIN_VALUE;

    /** @param accuser null if the coordinator itself misses the node */
    private record Suspicion(@Nullable Member accuser, String problem, long since) {}

    FailureDetector(ModeContext context, PlanDelivery delivery) {
        this.context = context;
        this.delivery = delivery;
    }

    /** Checks on the neighbour whose link a member has lost. */
    void linkFailed(Member accuser, Wire.LinkFailure failure) {
        delivery.holders().forEach((peer, holder) -> {
            if (holder.node() == failure.getPeer() && !peer.equals(accuser)) {
                suspect(peer, accuser, failure.getProblem());
            }
        });
    }

    /** Checks on members that have been in no view that is heard for a timeout, and has one call for a new view. */
    void findUnheard(IssuedPlan plan, ViewListener listener) {
        long now = context.clock().nanos();
        if (listener.hearsAll()) {
            allHeardAt = now;
            return;
        }
        boolean called = false;
        for (Map.Entry<Member, PlanDelivery.Holder> holder : delivery.holders().entrySet()) {
            Member member = holder.getKey();
            long since = Math.max(holder.getValue().since(), allHeardAt);
            if (listener.hears(holder.getValue().node())) {
                heardAt.put(member, now);
            } else if (Math.min(now - since, now - heardAt.getOrDefault(member, since)) >= context.timeout()) {
                heardAt.put(member, now);
                suspect(member, null, "");
                if (!called) {
                    delivery.listen(member, plan, true);
                }
                called = true;
            }
        }
    }

    private void suspect(Member peer, @Nullable Member accuser, String problem) {
        if (suspects.putIfAbsent(
                        peer, new Suspicion(accuser, problem, context.clock().nanos()))
                == null) {
            context.registry().ping(peer);
        }
    }

    void answered(Member peer) {
        Suspicion suspicion = suspects.remove(peer);
        if (suspicion != null && suspicion.accuser() != null) {
            context.telemetry().event(Event.linkFailed(suspicion.accuser().name(), peer.name(), suspicion.problem()));
        }
    }

    void left(Member peer) {
        suspects.remove(peer);
        heardAt.remove(peer);
    }

    /** Those that have not answered within a timeout. */
    List<Member> overdue() {
        List<Member> overdue = new ArrayList<>(0);
        suspects.forEach((member, suspicion) -> {
            if (context.clock().nanos() - suspicion.since() >= member.answerTime(context.timeout())) {
                overdue.add(member);
            }
        });
        return overdue;
    }
}
