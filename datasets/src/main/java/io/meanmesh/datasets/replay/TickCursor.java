package io.meanmesh.datasets.replay;

/** One pass over a recording, a tick at a time. */
interface TickCursor extends AutoCloseable {
    /** Moves to the next tick and writes each node's reading, NaN where it has none. False at the end. */
    boolean next(double[] readings);

    /** The current tick's place in time; see {@link TimeAxis#key}. */
    long key();

    /** The current tick's label in output files. */
    String label();

    /** How many readings so far were held over from an earlier tick. */
    long heldCount();

    @Override
    default void close() {}
}
