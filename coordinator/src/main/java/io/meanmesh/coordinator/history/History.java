package io.meanmesh.coordinator.history;

import io.meanmesh.coordinator.report.Samples;
import java.util.List;
import java.util.Map;

/** A run's samples and events, as far as one place has them. */
public interface History {
    /**
     * What there is.
     *
     * @param span from the earliest sample to just after the latest; empty if there is none
     * @param interval from one sample to the next; 0 if they have no times
     */
    record Extent(Span span, long interval) {
        public static final Extent NONE = new Extent(new Span(0, 0), 0);

        public boolean isTimed() {
            return interval > 0;
        }

        /** The interval, also for samples that have no times. */
        public long spacing() {
            return isTimed() ? interval : Samples.UNTIMED_MILLIS;
        }
    }

    Extent extent();

    /** The quantities that the run has now, in order. One that is not named is the empty text. */
    List<String> quantities();

    /** Whether the run has a quantity, or has had it. */
    boolean has(String quantity);

    /** Adds a span's samples to the buckets of their quantities, which are all on this grid. */
    void read(Span span, Grid grid, Map<String, Buckets> buckets);

    /** A span's latest events, newest first. */
    List<TimedEvent> events(Span span, int max);
}
