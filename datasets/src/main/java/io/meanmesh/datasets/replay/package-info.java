/**
 * Plays back a file of readings as one sensor for each node. {@link io.meanmesh.datasets.replay.Recording} works out
 * which columns hold times, nodes and values, and passes the table to the reader for its shape.
 * {@link io.meanmesh.datasets.replay.RecordedColumn} plays back a single column.
 */
@NullMarked
package io.meanmesh.datasets.replay;

import org.jspecify.annotations.NullMarked;
