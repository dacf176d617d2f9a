package io.meanmesh.coordinator.membership;

import io.meanmesh.averaging.graph.Edge;
import io.meanmesh.proto.Clock;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The edges that have failed. One failure is forgiven. After more, the edge is left out for the rest of the block and
 * then for a time that doubles with each failure, so that a dead link costs ever fewer attempts, and a mended one comes
 * back.
 */
public final class LinkQuarantine {
    /** The longest cut, in patiences. An edge that stays quiet for twice as long is forgotten. */
    static final int LONGEST = 60;

    private static final int SHORTEST = 6;

    /** A node whose edges have failed in so many attempts is itself the trouble, as behind a firewall. */
    private static final int HOPELESS = 3;

    private final Clock clock;
    private final long patience;
    private final Map<Set<String>, Cut> cuts = new HashMap<>();
    private long attempt;
    private long changes;

    private static final class Cut {
        int strikes;
        long attempt = -1;
        long struckAt;
        boolean active;
    }

    public LinkQuarantine(Clock clock, long patience) {
        this.clock = clock;
        this.patience = patience;
    }

    /** @param forgive whether a first failure may go unpunished */
    public void strike(String a, String b, boolean forgive) {
        Cut cut = cuts.computeIfAbsent(Set.of(a, b), ends -> new Cut());
        if (cut.attempt != attempt) {
            cut.attempt = attempt;
            cut.struckAt = clock.nanos();
            cut.active = ++cut.strikes > 1 || !forgive;
            changes++;
        }
    }

    public void nextAttempt() {
        attempt++;
    }

    /** Restores the edges whose time is up. Call it between blocks. */
    public void expire() {
        for (Cut cut : cuts.values()) {
            long length = Math.min(LONGEST, SHORTEST << Math.min(Math.max(0, cut.strikes - 2), 8));
            if (cut.active && clock.nanos() - cut.struckAt >= length * patience) {
                cut.active = false;
                changes++;
            }
        }
        cuts.values().removeIf(cut -> !cut.active && clock.nanos() - cut.struckAt > 2 * LONGEST * patience);
    }

    /** Forgets a node's failures, as when it has started afresh. */
    public void pardon(String name) {
        cuts.keySet().removeIf(ends -> ends.contains(name));
    }

    /** Rises whenever an edge is cut or restored. */
    public long changes() {
        return changes;
    }

    /** The cut edges among these nodes, numbered by their places. */
    Set<Edge> edges(List<String> names) {
        Set<Edge> edges = new HashSet<>();
        cuts.forEach((ends, cut) -> {
            int[] places = ends.stream().mapToInt(names::indexOf).sorted().toArray();
            if (cut.active && places[0] >= 0) {
                edges.add(new Edge(places[0], places[1]));
            }
        });
        return edges;
    }

    /** The nodes to leave out altogether, rather than try their edges one by one. They are always a minority. */
    Set<String> benched(Set<String> present) {
        Map<String, Set<Long>> attempts = new HashMap<>();
        cuts.forEach((ends, cut) -> {
            if (cut.active && present.containsAll(ends)) {
                ends.forEach(name ->
                        attempts.computeIfAbsent(name, key -> new HashSet<>()).add(cut.attempt));
            }
        });
        attempts.values().removeIf(failed -> failed.size() < HOPELESS);
        return 2 * attempts.size() < present.size() ? attempts.keySet() : Set.of();
    }
}
