package io.meanmesh.coordinator.steering;

import io.meanmesh.averaging.graph.Edge;
import io.meanmesh.proto.wire.Wire;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.IntConsumer;

/**
 * Finds out why a step does not end. Once a patience it looks whether any answer has come. If none has, it asks those
 * who owe one. Who stays silent is gone; and if all reply, twice with no progress, the links that they wait on are.
 */
final class StallDetector {
    private final IntConsumer ping;
    private Map<Integer, Wire.Pong> pongs = new TreeMap<>();
    private Map<Integer, Wire.Pong> before = Map.of();
    private boolean progressed = true;
    private boolean asked;

    /** What is to blame; both are empty if it is too early to say. */
    record Verdict(Set<Integer> nodes, List<Edge> edges) {
        static final Verdict NONE = new Verdict(Set.of(), List.of());
    }

    StallDetector(IntConsumer ping) {
        this.ping = ping;
    }

    void progress() {
        progressed = true;
    }

    void pong(int node, Wire.Pong pong) {
        pongs.put(node, pong);
    }

    Verdict check(Set<Integer> owing) {
        Map<Integer, Wire.Pong> replies = pongs;
        replies.keySet().retainAll(owing);
        pongs = new TreeMap<>();
        if (progressed) {
            progressed = false;
            asked = false;
            before = Map.of();
            return Verdict.NONE;
        }
        if (asked && replies.size() < owing.size()) {
            Set<Integer> silent = new TreeSet<>(owing);
            silent.removeAll(replies.keySet());
            return new Verdict(silent, List.of());
        }
        if (asked && replies.equals(before)) {
            return stuck(replies);
        }
        before = asked ? replies : Map.of();
        asked = true;
        owing.forEach(ping::accept);
        return Verdict.NONE;
    }

    /** A node that waits for one who waits for a third is not to blame. */
    private static Verdict stuck(Map<Integer, Wire.Pong> replies) {
        Set<Integer> idle = new TreeSet<>();
        List<Edge> edges = new ArrayList<>();
        replies.forEach((node, pong) -> {
            if (pong.getAwaitedCount() == 0) {
                idle.add(node);
            }
            for (int peer : pong.getAwaitedList()) {
                Wire.Pong other = replies.get(peer);
                if (peer != node && (other == null || other.getAwaitedList().contains(node))) {
                    edges.add(new Edge(node, peer));
                }
            }
        });
        return new Verdict(idle.isEmpty() && edges.isEmpty() ? replies.keySet() : idle, edges);
    }
}
