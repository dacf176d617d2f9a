package io.meanmesh.coordinator.history;

import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/** Where buckets begin: at the origin, and every width before and after it. */
public record Grid(long origin, long width) {
    /**
     * The widths that the store has summaries of, widest first. They are part of its format. A year has 8,760 of the
     * first, and at 1 s the second spares a chart of 1,000 points from reading more than 150,000 samples.
     */
    public static final List<Long> STORED_WIDTHS =
            List.of(Duration.ofHours(1).toMillis(), Duration.ofMinutes(5).toMillis());

    /** A width is a multiple of one of these, so that it fits the summaries, the clock and the cycle of a day. */
    private static final List<Long> UNITS = Stream.of("P1D", "PT1H", "PT5M", "PT1M", "PT1S")
            .map(unit -> Duration.parse(unit).toMillis())
            .toList();

    /**
     * One that covers a span with at most so many buckets.
     *
     * @param interval from one sample to the next, which is the least width
     */
    public static Grid covering(Span span, int points, long interval) {
        // With a bucket for each sample, jitter must not carry one over an edge.
        Grid finest = new Grid(span.from() - interval / 2, interval);
        if (ceilDiv(span.to() - finest.origin, interval) <= points) {
            return finest;
        }
        long least = Math.max(interval, ceilDiv(span.to() - span.from(), points));
        long unit = UNITS.stream().filter(each -> each < 2 * least).findFirst().orElse(1L);
        long origin = Span.floor(span.from(), unit);
        return new Grid(origin, unit * ceilDiv(Math.max(least, ceilDiv(span.to() - origin, points)), unit));
    }

    /** The start of a time's bucket. */
    public long start(long time) {
        return origin + Span.floor(time - origin, width);
    }

    /** Whether each bucket is made of whole ones of a width that begin at time 0. */
    public boolean isMadeOf(long smaller) {
        return origin % smaller == 0 && width % smaller == 0;
    }

    private static long ceilDiv(long dividend, long divisor) {
        return -Math.floorDiv(-dividend, divisor);
    }
}
