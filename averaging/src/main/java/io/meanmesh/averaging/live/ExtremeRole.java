package io.meanmesh.averaging.live;

import java.util.function.ToIntFunction;

/** A role that computes a maximum, and can tell which nodes may be named for it. */
public interface ExtremeRole extends LiveRole {
    /** Takes a node's number, and what is believed of its reading. */
    @FunctionalInterface
    interface Candidates {
        void offer(int node, double value);
    }

    /**
     * Offers each node that this one could name for a sample of the present block.
     *
     * @param named gives the node that a child has named for that sample
     */
    void candidates(int sample, ToIntFunction<Neighbour> named, Candidates candidates);

    /**
     * The least value of a candidate that may stay named: within the node's band of the belief that it writes. It is
     * negative infinity while no one needs to know.
     */
    double least(int sample);
}
