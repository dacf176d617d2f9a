package io.meanmesh.datasets.replay;

import java.util.List;
import java.util.function.Supplier;

/**
 * A file that has been checked from end to end, whatever its shape.
 *
 * @param cursors starts a pass from the first tick
 */
record ValidatedReadings(List<String> names, String unit, Supplier<TickCursor> cursors, RecordingStats stats) {}
