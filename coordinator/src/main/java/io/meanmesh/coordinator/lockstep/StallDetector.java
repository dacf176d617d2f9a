package io.meanmesh.coordinator.lockstep;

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
 * Finds out why a step of a block does not end. If no response has come for a timeout, it pings the nodes that owe one.
 * A node that does not answer has failed. If all answer twice with no progress, the links that they wait on have
 * failed.
 */
final class StallDetector {
    private final IntConsumer ping;
    private Map<Integer, Wire.Pong> pongs = new TreeMap<>();
    private Map<Integer, Wire.Pong> previousPongs = Map.of();
    private boolean progressed = true;
    private boolean pinged;

    /** The nodes and links that have failed; both are empty if it is too early to say. */
    record Diagnosis(Set<Integer> nodes, List<Edge> edges) {
        static final Diagnosis NONE = new Diagnosis(Set.of(), List.of());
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

    Diagnosis check(Set<Integer> pending) {
        Map<Integer, Wire.Pong> replies = pongs;
        replies.keySet().retainAll(pending);
        pongs = new TreeMap<>();
        if (progressed) {
            progressed = false;
            pinged = false;
            previousPongs = Map.of();
            return Diagnosis.NONE;
        }
        if (pinged && replies.size() < pending.size()) {
            Set<Integer> silent = new TreeSet<>(pending);
            silent.removeAll(replies.keySet());
            return new Diagnosis(silent, List.of());
        }
        if (pinged && replies.equals(previousPongs)) {
            return diagnoseDeadlock(replies);
        }
        previousPongs = pinged ? replies : Map.of();
        pinged = true;
        pending.forEach(ping::accept);
        return Diagnosis.NONE;
    }

    /** Blames the ends of the chains of waiting: a node that waits for one that waits for a third is not at fault. */
    private static Diagnosis diagnoseDeadlock(Map<Integer, Wire.Pong> replies) {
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
        return new Diagnosis(idle.isEmpty() && edges.isEmpty() ? replies.keySet() : idle, edges);
    }
}
