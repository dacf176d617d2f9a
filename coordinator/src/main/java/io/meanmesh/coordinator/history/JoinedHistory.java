package io.meanmesh.coordinator.history;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** What the store had of a run at one moment, and after that what is only in memory. */
public final class JoinedHistory implements History {
    private final History stored;
    private final History memory;
    private final Extent ofStore;
    private final Span unstored;

    /** @param lastStored the time of the sample that was stored last */
    public JoinedHistory(History stored, long lastStored, History memory) {
        this.stored = stored;
        this.memory = memory;
        ofStore = stored.extent();
        // The two may differ by a millisecond on a sample's time.
        unstored =
                ofStore.span().isEmpty() ? Span.ALL : new Span(lastStored + 1 + ofStore.spacing() / 2, Span.ALL.to());
    }

    @Override
    public Extent extent() {
        Extent ofMemory = memory.extent();
        return new Extent(
                ofStore.span().union(ofMemory.span().within(unstored)),
                Math.max(ofStore.interval(), ofMemory.interval()));
    }

    @Override
    public List<String> quantities() {
        List<String> present = memory.quantities();
        return present.isEmpty() ? stored.quantities() : present;
    }

    @Override
    public boolean has(String quantity) {
        return memory.has(quantity) || stored.has(quantity);
    }

    @Override
    public void read(Span span, Grid grid, Map<String, Buckets> buckets) {
        stored.read(span.within(ofStore.span()), grid, buckets);
        memory.read(span.within(unstored), grid, buckets);
    }

    /** An event reaches memory just before the store, so those after the last stored one are only in memory. */
    @Override
    public List<TimedEvent> events(Span span, int max) {
        Instant last = stored.events(Span.ALL, 1).stream()
                .map(TimedEvent::time)
                .findFirst()
                .orElse(Instant.MIN);
        return Stream.concat(
                        memory.events(span, max).stream()
                                .filter(event -> event.time().isAfter(last)),
                        stored.events(span, max).stream())
                .limit(max)
                .toList();
    }
}
