package io.meanmesh.simulator.field;

import io.meanmesh.averaging.graph.Graph;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The hops between two hosts. Neighbours have one. Around a gateway, routes are the shortest that work, as babeld's
 * would be.
 */
final class Routes {
    private final Graph graph;
    private final List<Host> hosts;
    private final FaultInjector faults;

    /** Null where the coordinator is one hop from every node. */
    private final @Nullable Host gateway;

    /** For each node the next on its way to the gateway, or −1; and the count of faults for which that is right. */
    private int[] parents = {};

    private long changesSeen = -1;

    Routes(Graph graph, List<Host> hosts, FaultInjector faults, Conditions conditions) {
        this.graph = graph;
        this.hosts = hosts;
        this.faults = faults;
        gateway = conditions.gateway().isPresent()
                ? hosts.get(conditions.gateway().getAsInt())
                : null;
    }

    boolean isCoordinator(Host host) {
        return host.number == graph.size();
    }

    /** Whether a hop is the wire from the gateway to the coordinator, which costs nothing. */
    boolean isWired(Host a, Host b) {
        return gateway != null && (isCoordinator(a) || isCoordinator(b));
    }

    /** All hosts on the way, both ends included; none if there is no route. */
    List<Host> path(Host from, Host to) {
        if (gateway == null || !isWired(from, to)) {
            return List.of(from, to);
        }
        if (changesSeen != faults.changes()) {
            search(gateway);
        }
        int node = Math.min(from.number, to.number);
        if (parents[node] < 0 || !faults.reaches(from, to)) {
            return List.of();
        }
        List<Host> path = new ArrayList<>();
        for (; node != gateway.number; node = parents[node]) {
            path.add(hosts.get(node));
        }
        path.add(gateway);
        path.add(hosts.get(graph.size()));
        if (isCoordinator(from)) {
            Collections.reverse(path);
        }
        return path;
    }

    /** A machine forwards packets while it has power, even if its agent has crashed. */
    private void search(Host root) {
        changesSeen = faults.changes();
        parents = new int[graph.size()];
        Arrays.fill(parents, -1);
        parents[root.number] = root.powerCuts == 0 ? root.number : -1;
        for (Deque<Host> queue = new ArrayDeque<>(root.powerCuts == 0 ? List.of(root) : List.of());
                !queue.isEmpty();
                queue.remove()) {
            Host at = queue.element();
            for (int i = 0; i < graph.degree(at.number); i++) {
                Host next = hosts.get(graph.neighbour(at.number, i));
                if (parents[next.number] < 0 && next.powerCuts == 0 && faults.reaches(at, next)) {
                    parents[next.number] = at.number;
                    queue.add(next);
                }
            }
        }
    }
}
