package io.meanmesh.coordinator.history;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.console.json.Json;
import io.meanmesh.coordinator.report.Samples;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** One quantity's samples, sorted into buckets of equal width in time. Each bucket that has some has a summary. */
public final class Buckets {
    private static final List<String> LISTS = List.of("times", "mean", "min", "max", "rmse");

    /** Samples further apart than so many intervals have a gap between them. It leaves room for a clock's jitter. */
    private static final double GAP_INTERVALS = 1.5;

    private final String quantity;
    private final boolean angle;
    private final Grid grid;
    private final NavigableMap<Long, Summary> summaries = new TreeMap<>();

    // The bucket that was used last, which is nearly always the next sample's too.
    private @Nullable Summary open;
    private long openStart;

    public Buckets(String quantity, Grid grid) {
        this.quantity = quantity;
        this.grid = grid;
        angle = Summary.isAngle(quantity);
    }

    /** Takes those of the samples that are in a span. */
    public void add(Samples samples, Span span) {
        for (int i = 0; i < samples.times().length; i++) {
            if (span.contains(samples.times()[i])) {
                add(samples.times()[i], samples.values()[i], samples.distortion());
            }
        }
    }

    void add(long time, double value, double distortion) {
        if (Double.isFinite(value)) {
            bucket(time).add(time, value, distortion);
        }
    }

    /** Takes a summary into the bucket of its first sample. */
    public void add(Summary summary) {
        bucket(summary.first()).add(summary);
    }

    private Summary bucket(long time) {
        if (open == null || time < openStart || time - openStart >= grid.width()) {
            openStart = grid.start(time);
            open = summaries.computeIfAbsent(openStart, start -> new Summary(angle));
        }
        return open;
    }

    /** By the start of their buckets. */
    public NavigableMap<Long, Summary> summaries() {
        return Collections.unmodifiableNavigableMap(summaries);
    }

    /** The same samples in buckets of twice the width. */
    Buckets coarser() {
        Buckets coarser = new Buckets(quantity, new Grid(grid.origin(), 2 * grid.width()));
        summaries.values().forEach(coarser::add);
        return coarser;
    }

    /**
     * The lists {@code times}, {@code mean}, {@code min}, {@code max} and {@code rmse}, with a point for each bucket of
     * a span. Its time is its first sample's, in seconds. An empty bucket is null, or left out if no sample was due.
     *
     * @param interval from one sample to the next
     */
    public ObjectNode toJson(Span span, long interval) {
        ObjectNode json = Json.object();
        LISTS.forEach(json::putArray);
        for (long start = grid.start(span.from()); !span.isEmpty() && start < span.to(); start += grid.width()) {
            Summary own = summaries.get(start);
            if (own != null) {
                addPoint(json, own.first(), own.mean(), own.min(), own.max(), own.rmse());
            } else if (isGap(start, span, interval)) {
                addPoint(json, Math.max(start, span.from()), Double.NaN, Double.NaN, Double.NaN, Double.NaN);
            }
        }
        return json;
    }

    private boolean isGap(long start, Span span, long interval) {
        Map.Entry<Long, Summary> before = summaries.lowerEntry(start);
        Map.Entry<Long, Summary> after = summaries.higherEntry(start);
        long from =
                before == null ? span.from() - interval / 2 : before.getValue().last();
        long to = after == null ? span.to() + interval / 2 : after.getValue().first();
        return summaries.isEmpty() || to - from > GAP_INTERVALS * interval;
    }

    private static void addPoint(ObjectNode json, long time, double... values) {
        json.withArrayProperty(LISTS.get(0)).add(time / 1e3);
        for (int i = 0; i < values.length; i++) {
            json.withArrayProperty(LISTS.get(i + 1)).add(Json.finite(values[i]));
        }
    }
}
