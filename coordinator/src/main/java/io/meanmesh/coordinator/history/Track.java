package io.meanmesh.coordinator.history;

import io.meanmesh.coordinator.report.Samples;

/** One quantity's samples in bounded memory: the latest as they are, and all before them in ever wider buckets. */
final class Track {
    /** Over an hour at 1 s, and four times the stretch that the store may be behind. */
    private static final int SAMPLES = 4096;

    private static final int MAX_BUCKETS = 512;

    // A ring, whose next place is that of the count.
    private final long[] times = new long[SAMPLES];
    private final double[] values = new double[SAMPLES];
    private final double[] distortions = new double[SAMPLES];
    private long count;

    private Buckets older;

    Track(String quantity) {
        older = new Buckets(quantity, new Grid(0, 1));
    }

    void add(Samples samples) {
        for (int i = 0; i < samples.times().length; i++) {
            int at = (int) (count % SAMPLES);
            if (count++ >= SAMPLES) {
                older.add(times[at], values[at], distortions[at]);
            }
            times[at] = samples.times()[i];
            values[at] = samples.values()[i];
            distortions[at] = samples.distortion();
        }
        while (older.summaries().size() > MAX_BUCKETS) {
            older = older.coarser();
        }
    }

    /** Leaves out an older bucket that is only partly in the span. */
    void read(Span span, Buckets buckets) {
        older.summaries().values().stream()
                .filter(summary -> span.contains(summary.first()) && span.contains(summary.last()))
                .forEach(buckets::add);
        for (int at = 0; at < Math.min(count, SAMPLES); at++) {
            if (span.contains(times[at])) {
                buckets.add(times[at], values[at], distortions[at]);
            }
        }
    }
}
