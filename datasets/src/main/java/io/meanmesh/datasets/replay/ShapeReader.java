package io.meanmesh.datasets.replay;

import org.jspecify.annotations.Nullable;

/** Reads one shape of table. */
interface ShapeReader {
    /** Null if the table has no times. */
    @Nullable
    TimeAxis axis();

    /** Adds all the table's readings. */
    void readInto(UnorderedReadings readings);
}
