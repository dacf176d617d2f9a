package io.meanmesh.averaging.live;

/** One link of a node, which carries one belief each way. */
public interface Neighbour {
    /** The belief that this neighbour shares with the node. */
    Belief heard();

    /**
     * Has this neighbour hear a belief from now on: the node's own, or one that it relays. Call it once, at the start.
     */
    void share(Belief belief);

    /** For a child, the weight of all readings in its subtree, at each sample. For any other neighbour, zeros. */
    double[] weights();
}
