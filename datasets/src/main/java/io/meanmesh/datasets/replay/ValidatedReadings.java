package io.meanmesh.datasets.replay;

import java.util.List;
import java.util.function.Supplier;

/**
 * The readings of a file that has been checked from end to end, in the same form for every shape of table.
 * @param units one for each quantity. A tick has the first node's reading of each, then the second node's, and so on.
 * @param cursors gives a new cursor, before the first tick, on each call
 */
record ValidatedReadings(List<String> names, List<String> units, Supplier<TickCursor> cursors, RecordingStats stats) {
    /** How many readings a tick has. */
    int width() {
        return names.size() * units.size();
    }
}
