package io.meanmesh.datasets.shape;

/**
 * Statistics of a recording, from one pass over all of it.
 *
 * @param length the number of ticks
 * @param presentCounts how many readings each node has, held ones included
 * @param heldCount how many gaps were filled by holding
 * @param minStep the smallest difference between the keys of consecutive ticks
 * @param maxStep the largest such difference
 */
public record RecordingStats(long length, long[] presentCounts, long heldCount, long minStep, long maxStep) {
    static RecordingStats of(TickCursor cursor, int nodes) {
        try (cursor) {
            double[] readings = new double[nodes];
            long[] presentCounts = new long[nodes];
            long length = 0;
            long minStep = Long.MAX_VALUE;
            long maxStep = 0;
            long previous = 0;
            long held = 0;
            while (cursor.next(readings)) {
                for (int node = 0; node < nodes; node++) {
                    presentCounts[node] += Double.isNaN(readings[node]) ? 0 : 1;
                    held += cursor.isHeld(node) ? 1 : 0;
                }
                if (length++ > 0) {
                    minStep = Math.min(minStep, cursor.key() - previous);
                    maxStep = Math.max(maxStep, cursor.key() - previous);
                }
                previous = cursor.key();
            }
            return new RecordingStats(length, presentCounts, held, minStep, maxStep);
        }
    }

    public long missingCount() {
        long missing = length * presentCounts.length;
        for (long count : presentCounts) {
            missing -= count;
        }
        return missing;
    }
}
