package io.meanmesh.averaging.live;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a node's {@link LiveRole} sees. The answer wanted is the mean of all nodes' readings, by their weights. Arrays
 * have a value for each sample of the present block, and must not be changed.
 */
public interface LiveNode {
    /** This node's readings; 0 where it has none. */
    double[] readings();

    /** Their weights, which are 1 on average; 0 where it has no reading. */
    double[] weights();

    /** The sum of all nodes' weights. */
    double[] totalWeights();

    /**
     * A factor that all nodes agree on, which brings the weights of a sample's readings back to between a half and 1
     * on average when many are missing. It may be 1 all the same, as beside agents of release 0.1.0.
     */
    default double weightScale(int sample) {
        return 1;
    }

    /**
     * A value among the readings that all nodes agree on. A protocol that averages the readings less this spends no
     * bits on their offset. It is 0 without a budget, and until the node has heard of a reading from the root.
     */
    default double origin() {
        return 0;
    }

    /** How many nodes now average together. */
    int nodes();

    /** How far off this node may let a belief be. The audit amends it. */
    double band();

    /** The protocol's {@link Tuning#gain}. */
    double gain();

    /** Null at the root of the spanning tree. */
    @Nullable
    Neighbour parent();

    List<Neighbour> children();

    /** The parent, the children, and any others that {@link LiveProtocol#edges} joins this node to. */
    List<Neighbour> neighbours();

    /** A belief for this node to write. */
    Belief newBelief();
}
