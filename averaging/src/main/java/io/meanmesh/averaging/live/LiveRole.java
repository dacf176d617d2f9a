package io.meanmesh.averaging.live;

import org.jspecify.annotations.Nullable;

/** One node's part in a live protocol. */
public interface LiveRole {
    /**
     * Corrects the node's beliefs. It is called once the block's readings are in, and again when neighbours have
     * spoken.
     */
    void update();

    /** Whether the last {@link #update} has left work undone. It is then called again, even if no neighbour speaks. */
    default boolean isUnfinished() {
        return false;
    }

    /** The node's estimate of the present block, from its readings and beliefs as they stand; NaN where it has none. */
    double[] estimate();

    /** The belief that is every node's estimate, if there is one. The audit then need not compare the estimates. */
    default @Nullable Belief commonEstimate() {
        return null;
    }

    /**
     * This node's term in a sum over all nodes that gives the error of their estimates' mean. The default, null, stands
     * for estimate / nodes − weight × reading / total weight. Smaller terms with the same sum make the audit cheaper.
     */
    default double @Nullable [] errorShare() {
        return null;
    }

    /**
     * What a late correction of a heard belief costs: the squared errors of all nodes' estimates together, for each
     * unit of squared error in that belief. The default, NaN, stands for 1; or under a {@link #commonEstimate}, for a
     * child's belief being its subtree's mean.
     */
    default double influence(Belief heard) {
        return Double.NaN;
    }

    /**
     * The belief that follows the node's own reading within {@link LiveNode#band}, if that is all that an
     * {@link #update} can send; else null. A simulation then skips ahead to the node's next correction.
     */
    default @Nullable Belief readingBelief() {
        return null;
    }
}
