package io.meanmesh.coordinator.history;

import io.meanmesh.averaging.quantity.Quantity;
import io.meanmesh.coordinator.report.FinishedBlock;
import io.meanmesh.coordinator.report.Samples;
import io.meanmesh.coordinator.report.Sink;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.coordinator.run.Event;
import io.meanmesh.coordinator.run.RunSetup;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;

/** What this process has seen of a run, in bounded memory. It has each sample and event before the store does. */
public final class MemoryHistory implements History, Sink {
    private static final int MAX_EVENTS = 1000;

    private final boolean onWallClock;
    private final Map<String, Track> tracks = new HashMap<>();
    private final Deque<TimedEvent> events = new ArrayDeque<>();
    private List<String> quantities = List.of();
    private Extent extent = Extent.NONE;
    private long block;

    /** @param onWallClock whether the samples' times are the wall clock's, and not labels */
    public MemoryHistory(boolean onWallClock) {
        this.onWallClock = onWallClock;
    }

    @Override
    public synchronized void begun(BlockSlot slot, RunSetup setup, List<String> members) {
        block = slot.index();
        quantities = setup.quantities().shown().stream().map(Quantity::name).toList();
    }

    @Override
    public void publish(FinishedBlock finished) {
        if (!finished.block().settings().isLive()) {
            publishCurrent(finished);
        }
    }

    @Override
    public synchronized void publishCurrent(FinishedBlock current) {
        List<Samples> all = Samples.of(current);
        all.forEach(samples ->
                tracks.computeIfAbsent(samples.quantity(), Track::new).add(samples));
        quantities = all.stream().map(Samples::quantity).toList();
        LongSummaryStatistics times = Arrays.stream(all.get(0).times()).summaryStatistics();
        long interval = Samples.interval(current.block().slot());
        if (!onWallClock
                && interval > 0
                && times.getCount() == 1
                && !extent.span().isEmpty()) {
            // A single row of a file says nothing of the interval.
            interval = Math.max(1, times.getMax() + 1 - extent.span().to());
        }
        extent = new Extent(extent.span().union(new Span(times.getMin(), times.getMax() + 1)), interval);
    }

    @Override
    public synchronized void event(Event event) {
        // Every run begins with everyone joining. In one process, nothing has a place before the first sample.
        if (onWallClock
                ? quantities.isEmpty() && event.kind() == Event.Kind.JOINED
                : extent.span().isEmpty()) {
            return;
        }
        Instant now = Instant.now();
        long at = onWallClock ? now.toEpochMilli() : extent.span().to() - 1;
        events.addFirst(new TimedEvent(block, now, at, event.kind().word(), event.node(), event.text()));
        if (events.size() > MAX_EVENTS) {
            events.removeLast();
        }
    }

    @Override
    public synchronized Extent extent() {
        return extent;
    }

    @Override
    public synchronized List<String> quantities() {
        return quantities;
    }

    @Override
    public synchronized boolean has(String quantity) {
        return quantities.contains(quantity) || tracks.containsKey(quantity);
    }

    @Override
    public synchronized void read(Span span, Grid grid, Map<String, Buckets> buckets) {
        buckets.forEach((quantity, own) -> {
            Track track = tracks.get(quantity);
            if (track != null) {
                track.read(span, own);
            }
        });
    }

    @Override
    public synchronized List<TimedEvent> events(Span span, int max) {
        return events.stream()
                .filter(event -> span.contains(event.at()))
                .limit(max)
                .toList();
    }
}
