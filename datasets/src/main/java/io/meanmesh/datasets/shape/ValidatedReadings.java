package io.meanmesh.datasets.shape;

import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Readings that have been checked from end to end, in the same form for every shape of table. A tick has the first
 * node's reading of each quantity, then the second node's, and so on.
 *
 * @param readings in that order
 * @param cursors gives a new cursor, before the first tick, on each call
 */
public record ValidatedReadings(
        List<String> names, List<NodeReadings> readings, Supplier<TickCursor> cursors, RecordingStats stats) {
    /** How many readings a tick has. */
    public int width() {
        return readings.size();
    }

    public int quantities() {
        return readings.size() / names.size();
    }

    /** Of one quantity, by node. */
    public List<NodeReadings> of(int quantity) {
        return IntStream.range(0, names.size())
                .mapToObj(node -> readings.get(node * quantities() + quantity))
                .toList();
    }
}
