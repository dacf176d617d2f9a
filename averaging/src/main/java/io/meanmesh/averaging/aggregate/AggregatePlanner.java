package io.meanmesh.averaging.aggregate;

import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.protocol.BlockPlanner;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Move;
import io.meanmesh.averaging.protocol.Protocol;
import io.meanmesh.averaging.protocol.Target;

/** Steers one aggregate in lock step. This one is for those whose errors are their protocol's. */
public class AggregatePlanner {
    private final BlockPlanner planner;
    private final Target target;

    AggregatePlanner(Protocol protocol, Graph graph, Method method, Target target) {
        planner = new BlockPlanner(protocol, graph, method, target);
        this.target = target;
    }

    public BlockPlanner blocks() {
        return planner;
    }

    /** What the protocol has had to achieve in the last block. */
    public Target protocolTarget() {
        return target;
    }

    /** Turns the protocol's mean square errors in the last block into the aggregate's. */
    public double errorFactor() {
        return 1;
    }

    /** The first move of a block. */
    public Move begin(long seed, int length) {
        planner.setTarget(protocolTarget());
        return planner.begin(seed, length);
    }
}
