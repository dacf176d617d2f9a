package io.meanmesh.datasets.replay;

/** Reads a recording once, a tick at a time. */
interface TickCursor extends AutoCloseable {
    /** Moves to the next tick and writes each node's reading, NaN where it has none. False at the end. */
    boolean next(double[] readings);

    /** The current tick's time as a sort key; see {@link TimeAxis#key}. */
    long key();

    /** The current tick's label in output files. */
    String label();

    /** Whether a node's reading in the current tick is an earlier one that is held. */
    boolean isHeld(int node);

    @Override
    default void close() {}
}
