package io.meanmesh.averaging.tree;

import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.graph.SpanningTreeSearch;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Protocol;
import io.meanmesh.averaging.protocol.Role;
import io.meanmesh.averaging.protocol.Steering;
import io.meanmesh.averaging.protocol.Target;

/**
 * The tree protocol: partial sums go up a spanning tree, and the remainders come down. On a star this is the paper's
 * centralized protocol (Proposition 3), and on two nodes its two-node scheme.
 */
public final class Tree implements Protocol {

    @Override
    public String name() {
        return "tree";
    }

    @Override
    public Steering steer(Graph graph, Method method, Target target) {
        target.refuseFixedPlan();
        return new TreeSteering(SpanningTreeSearch.cheapest(graph), method);
    }

    @Override
    public Role role(int nodes) {
        return new TreeRole(nodes);
    }
}
