package io.meanmesh.datasets.replay;

import java.util.List;
import java.util.function.Supplier;

/**
 * The readings of a file that has been checked from end to end, in the same form for every shape of table.
 *
 * @param cursors gives a new cursor, before the first tick, on each call
 */
record ValidatedReadings(List<String> names, String unit, Supplier<TickCursor> cursors, RecordingStats stats) {}
