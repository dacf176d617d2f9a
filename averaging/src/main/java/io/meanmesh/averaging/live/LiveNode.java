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
