package io.meanmesh.datasets.replay;

/**
 * What one whole pass over a recording counted.
 *
 * @param present how many readings each node has, held ones included
 * @param shortestStep the least difference between the keys of two ticks in a row
 */
record Census(long length, long[] present, long held, long shortestStep, long longestStep) {
    static Census of(Samples samples, int nodes) {
        try (samples) {
            double[] readings = new double[nodes];
            long[] present = new long[nodes];
            long length = 0;
            long shortest = Long.MAX_VALUE;
            long longest = 0;
            long previous = 0;
            while (samples.next(readings)) {
                for (int node = 0; node < nodes; node++) {
                    present[node] += Double.isNaN(readings[node]) ? 0 : 1;
                }
                if (length++ > 0) {
                    shortest = Math.min(shortest, samples.key() - previous);
                    longest = Math.max(longest, samples.key() - previous);
                }
                previous = samples.key();
            }
            return new Census(length, present, samples.held(), shortest, longest);
        }
    }

    long missing() {
        long missing = length * present.length;
        for (long count : present) {
            missing -= count;
        }
        return missing;
    }
}
