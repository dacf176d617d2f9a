package io.meanmesh.coordinator.steering;

import io.meanmesh.coordinator.membership.Member;
import io.meanmesh.coordinator.membership.MemberRegistry;
import io.meanmesh.coordinator.run.Event;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.transport.Clock;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Tells a dead node from a dead link. A node that a neighbour has lost its link to is pinged: if it answers, it was the
 * link.
 */
final class LinkSuspicions {
    private final MemberRegistry registry;
    private final Telemetry telemetry;
    private final Clock clock;
    private final long timeout;
    private final Map<Member, Suspicion> suspects = new LinkedHashMap<>();

    private record Suspicion(String accuser, String problem, long since) {}

    LinkSuspicions(MemberRegistry registry, Telemetry telemetry, Clock clock, long timeout) {
        this.registry = registry;
        this.telemetry = telemetry;
        this.clock = clock;
        this.timeout = timeout;
    }

    /** @param accuser empty if the coordinator itself misses the node */
    void suspect(Member peer, String accuser, String problem) {
        if (suspects.putIfAbsent(peer, new Suspicion(accuser, problem, clock.nanos())) == null) {
            registry.ping(peer);
        }
    }

    void answered(Member peer) {
        Suspicion suspicion = suspects.remove(peer);
        if (suspicion != null && !suspicion.accuser().isEmpty()) {
            telemetry.event(new Event(
                    Event.Kind.LINK,
                    suspicion.accuser(),
                    "The link between " + suspicion.accuser() + " and " + peer.name() + " failed: "
                            + suspicion.problem() + "."));
        }
    }

    void forget(Member peer) {
        suspects.remove(peer);
    }

    /** Those that have not answered within a timeout. */
    List<Member> overdue() {
        return suspects.entrySet().stream()
                .filter(suspect -> clock.nanos() - suspect.getValue().since() >= timeout)
                .map(Map.Entry::getKey)
                .toList();
    }
}
