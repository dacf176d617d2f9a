package io.meanmesh.coordinator.store;

import io.meanmesh.console.json.Json;
import io.meanmesh.coordinator.history.Buckets;
import io.meanmesh.coordinator.history.Grid;
import io.meanmesh.coordinator.history.History;
import io.meanmesh.coordinator.history.Span;
import io.meanmesh.coordinator.history.Summary;
import io.meanmesh.coordinator.history.TimedEvent;
import io.meanmesh.coordinator.journal.BlockJson;
import io.meanmesh.coordinator.report.Samples;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** One run's history in a store, up to the block that was its last when this was made. */
public final class StoredHistory implements History {
    /** A coordinator's events stand at their own time, and the others at their block's. */
    private static final String EVENTS = """
            SELECT block, time, kind, node, text, CASE
                WHEN (SELECT command FROM runs WHERE id = ?1) = 'coordinator'
                THEN round(1000 * unixepoch(time, 'subsec'))
                ELSE coalesce((SELECT first FROM block_times WHERE block =
                    (SELECT id FROM blocks WHERE run = ?1 AND number = events.block)), ?2) END AS at
            FROM events WHERE run = ?1 AND at >= ?3 AND at < ?4 ORDER BY block DESC, id DESC LIMIT ?5""";

    private final Database database;
    private final long run;
    private Extent extent = Extent.NONE;
    private long lastStored;

    StoredHistory(Database database, long run) {
        this.database = database;
        this.run = run;
        // The interval is of two blocks, as a file's last may have a single row.
        database.query(
                """
                WITH latest AS (SELECT * FROM block_times WHERE block IN
                    (SELECT id FROM blocks WHERE run = ?1 ORDER BY number DESC LIMIT 2))
                SELECT (SELECT first FROM block_times WHERE run = ?1 ORDER BY last LIMIT 1),
                    (SELECT max(last) FROM block_times WHERE run = ?1), (SELECT max(interval) FROM latest), last
                FROM latest ORDER BY block DESC LIMIT 1""",
                row -> {
                    extent = new Extent(new Span(row.getLong(1), row.getLong(2) + 1), row.getLong(3));
                    lastStored = row.getLong(4);
                },
                run);
    }

    @Override
    public Extent extent() {
        return extent;
    }

    /** The time of the sample that was stored last. It is the latest, unless the clock has been set back. */
    public long lastStored() {
        return lastStored;
    }

    /** Where the samples go on at or after a time, past any gap between blocks; the extent's end if they do not. */
    public long nextFrom(long time) {
        return Math.max(
                time,
                database.number(
                        "SELECT coalesce((SELECT min(first) FROM block_times WHERE run = ? AND last >= ?), ?)",
                        run,
                        time,
                        extent.span().to()));
    }

    @Override
    public List<String> quantities() {
        List<String> names = new ArrayList<>();
        database.query(
                "SELECT report FROM runs WHERE id = ?",
                row -> BlockJson.quantities(Json.parse(row.getString(1)))
                        .forEach(own -> names.add(own.path("quantity").asText())),
                run);
        return names;
    }

    @Override
    public boolean has(String quantity) {
        return quantities().contains(quantity)
                || database.number(
                                "SELECT 1 FROM summaries WHERE run = ? AND width = ? AND quantity = ? LIMIT 1",
                                run,
                                Grid.STORED_WIDTHS.get(0),
                                quantity)
                        > 0;
    }

    @Override
    public void read(Span span, Grid grid, Map<String, Buckets> buckets) {
        read(
                span.within(extent.span()),
                Grid.STORED_WIDTHS.stream().filter(grid::isMadeOf).toList(),
                buckets);
    }

    /** Takes the widest summaries that lie wholly in the span, then narrower ones at its ends, and last samples. */
    private void read(Span span, List<Long> widths, Map<String, Buckets> buckets) {
        if (widths.isEmpty()) {
            readSamples(span, buckets);
            return;
        }
        long width = widths.get(0);
        List<Long> narrower = widths.subList(1, widths.size());
        Span whole = new Span(Span.floor(span.from() + width - 1, width), Span.floor(span.to(), width));
        if (whole.isEmpty()) {
            read(span, narrower, buckets);
            return;
        }
        read(new Span(span.from(), whole.from()), narrower, buckets);
        database.query(
                "SELECT quantity, summary FROM summaries WHERE run = ? AND width = ? AND start >= ? AND start < ?"
                        + " AND quantity IN (SELECT value FROM json_each(?))",
                row -> {
                    Buckets own = buckets.get(row.getString(1));
                    if (own != null) {
                        own.add(Summary.fromBytes(row.getBytes(2)));
                    }
                },
                run,
                width,
                whole.from(),
                whole.to(),
                Json.line(Json.of(buckets.keySet())));
        read(new Span(whole.to(), span.to()), narrower, buckets);
    }

    private void readSamples(Span span, Map<String, Buckets> buckets) {
        new BlockRows(database, buckets::containsKey).select(run, span, block -> {
            for (Samples samples : Samples.of(block)) {
                Buckets own = buckets.get(samples.quantity());
                if (own != null) {
                    own.add(samples, span);
                }
            }
        });
    }

    @Override
    public List<TimedEvent> events(Span span, int max) {
        List<TimedEvent> events = new ArrayList<>();
        database.query(
                EVENTS,
                row -> events.add(new TimedEvent(
                        row.getLong(1),
                        Instant.parse(row.getString(2)),
                        row.getLong(6),
                        row.getString(3),
                        row.getString(4),
                        row.getString(5))),
                run,
                lastStored,
                span.from(),
                span.to(),
                max);
        return events;
    }
}
