package io.meanmesh.datasets.shape;

/** Reads one shape of table. */
interface ShapeReader {
    /** Adds all the table's readings. */
    void readInto(UnorderedReadings readings);
}
