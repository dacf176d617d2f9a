package io.meanmesh.averaging.live;

import java.util.List;

/**
 * One link of a node. Each way it carries a main belief, and one more on each of the protocol's
 * {@linkplain LiveProtocol#channels channels} that is in use.
 */
public interface Neighbour {
    /** The main belief that this neighbour shares with the node. */
    Belief heard();

    /**
     * Has this neighbour hear a belief from now on: the node's own, or one that it relays. Call it once, at the start.
     */
    void share(Belief belief);

    /** For a child, the weight of all readings in its subtree, at each sample. For any other neighbour, zeros. */
    double[] weights();

    /** This neighbour's {@link LiveNode#number}. */
    default int number() {
        throw new UnsupportedOperationException("this neighbour has no number");
    }

    /** The channels on which this neighbour has shared a belief so far. New ones are added at the end. */
    default List<Integer> channels() {
        return List.of();
    }

    /** The belief on a channel. It may be asked for before the neighbour shares one, and is zeros until then. */
    default Belief heard(int channel) {
        throw new UnsupportedOperationException("this link has no channels");
    }

    /**
     * Has this neighbour hear a belief on a channel from now on. Call it once for a channel: at the start, or in the
     * update in which the belief is first corrected, or first listed in another link's {@link #channels}.
     */
    default void share(int channel, Belief belief) {
        throw new UnsupportedOperationException("this link has no channels");
    }
}
