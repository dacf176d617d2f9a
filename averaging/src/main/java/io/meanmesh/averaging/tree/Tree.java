package io.meanmesh.averaging.tree;

import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.graph.SpanningTree;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Protocol;
import io.meanmesh.averaging.protocol.Role;
import io.meanmesh.averaging.protocol.Steering;
import io.meanmesh.averaging.protocol.Target;

/** On a star this is the paper's centralized protocol (Proposition 3), and on two nodes its two-node scheme. */
public final class Tree implements Protocol {
    /**
     * Peers: the parent unless this is the root, then the children. Numbers: this node's subtree, then each child's.
     */
    static final int SET_NEIGHBOURS = 1;
    /**
     * Noise: the error of a description, times the number of nodes that feel it. Numbers: gains for children's guesses.
     */
    static final int UP = 2;
    /** Noise: as for {@link #UP}. Numbers, if any: each child's share of the budget, in bytes. */
    static final int DOWN = 3;
    /** As {@link #DOWN}, but with no prediction from what the child said. */
    static final int DOWN_UNPREDICTED = 4;

    /** A guess's gain is sent as a whole number of these. */
    static final double GAIN_UNIT = 0x1p-12;

    @Override
    public String name() {
        return "tree";
    }

    @Override
    public Steering steer(Graph graph, Method method, Target target) {
        target.refuseFixedPlan();
        return new TreeSteering(SpanningTree.cheapest(graph), method);
    }

    @Override
    public Role role(int nodes) {
        return new TreeRole(nodes);
    }
}
