package io.meanmesh.coordinator.lockstep;

import io.meanmesh.averaging.graph.Edge;
import io.meanmesh.transport.Clock;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Keeps failing links out of use. A link's first failure is tolerated. After more, it is left out for the rest of the
 * block and then for a time that doubles with each failure. So a dead link costs ever fewer attempts, and a repaired
 * one comes back.
 */
final class LinkQuarantine {
    /** The longest quarantine, in timeouts. A link with no failure for twice as long starts with a clean record. */
    private static final int MAX_TIMEOUTS = 60;

    /** The first quarantine, in timeouts: a minute by default. */
    private static final int MIN_TIMEOUTS = 6;

    /** A node whose links have failed in so many attempts is taken to be the cause, as behind a firewall. */
    private static final int MAX_FAILED_ATTEMPTS = 3;

    private final Clock clock;
    private final long timeout;
    private final Map<Set<String>, Failures> links = new HashMap<>();
    private long attempt;
    private long changes;

    private static final class Failures {
        int count;
        long attempt = -1;
        long lastAt;
        boolean quarantined;
    }

    LinkQuarantine(Clock clock, long timeout) {
        this.clock = clock;
        this.timeout = timeout;
    }

    /** Counts at most one failure of a link in each attempt at a block. */
    void recordFailure(String a, String b, boolean tolerateFirst) {
        Failures link = links.computeIfAbsent(Set.of(a, b), ends -> new Failures());
        if (link.attempt != attempt) {
            link.attempt = attempt;
            link.lastAt = clock.nanos();
            link.quarantined = ++link.count > 1 || !tolerateFirst;
            changes++;
        }
    }

    void nextAttempt() {
        attempt++;
    }

    /** Releases the links whose time is up. Call it between blocks. */
    void expire() {
        for (Failures link : links.values()) {
            long length = Math.min(MAX_TIMEOUTS, MIN_TIMEOUTS << Math.min(Math.max(0, link.count - 2), 8));
            if (link.quarantined && clock.nanos() - link.lastAt >= length * timeout) {
                link.quarantined = false;
                changes++;
            }
        }
        links.values().removeIf(link -> !link.quarantined && clock.nanos() - link.lastAt > 2 * MAX_TIMEOUTS * timeout);
    }

    /** Forgets a node's failures, as when it has started afresh. */
    void forget(String name) {
        links.keySet().removeIf(ends -> ends.contains(name));
    }

    /** Rises whenever a link fails or is released. */
    long changes() {
        return changes;
    }

    /** The quarantined links among these nodes, numbered by their indices in the list. */
    Set<Edge> edges(List<String> names) {
        Set<Edge> edges = new HashSet<>();
        links.forEach((ends, link) -> {
            int[] indices = ends.stream().mapToInt(names::indexOf).sorted().toArray();
            if (link.quarantined && indices[0] >= 0) {
                edges.add(new Edge(indices[0], indices[1]));
            }
        });
        return edges;
    }

    /** The nodes to leave out altogether, rather than try their edges one by one. They are always a minority. */
    Set<String> excludedNodes(Set<String> present) {
        Map<String, Set<Long>> attempts = new HashMap<>();
        links.forEach((ends, link) -> {
            if (link.quarantined && present.containsAll(ends)) {
                ends.forEach(name ->
                        attempts.computeIfAbsent(name, key -> new HashSet<>()).add(link.attempt));
            }
        });
        attempts.values().removeIf(failed -> failed.size() < MAX_FAILED_ATTEMPTS);
        return 2 * attempts.size() < present.size() ? attempts.keySet() : Set.of();
    }
}
