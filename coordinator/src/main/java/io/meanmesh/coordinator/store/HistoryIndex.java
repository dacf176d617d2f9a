package io.meanmesh.coordinator.store;

import io.meanmesh.coordinator.history.Buckets;
import io.meanmesh.coordinator.history.Grid;
import io.meanmesh.coordinator.history.Span;
import io.meanmesh.coordinator.history.Summary;
import io.meanmesh.coordinator.report.FinishedBlock;
import io.meanmesh.coordinator.report.Samples;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.LongSummaryStatistics;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps the tables {@code block_times} and {@code summaries} in step with the blocks, from which they follow. */
record HistoryIndex(Database database) {
    private static final Logger LOG = LoggerFactory.getLogger(HistoryIndex.class);

    /** The blocks in one transaction of {@link #catchUp}: few enough that another writer does not wait long. */
    private static final int BATCH = 200;

    /** Enters a block, in the transaction that stores it. */
    void add(long run, long id, FinishedBlock finished) {
        List<Samples> all = Samples.of(finished);
        LongSummaryStatistics times = Arrays.stream(all.get(0).times()).summaryStatistics();
        database.update(
                "INSERT INTO block_times VALUES (?, ?, ?, ?, ?)",
                id,
                run,
                times.getMin(),
                times.getMax(),
                Samples.interval(finished.block().slot()));
        for (long width : Grid.STORED_WIDTHS) {
            for (Samples samples : all) {
                Buckets buckets = new Buckets(samples.quantity(), new Grid(0, width));
                buckets.add(samples, Span.ALL);
                buckets.summaries().forEach((start, summary) -> add(run, width, start, samples.quantity(), summary));
            }
        }
    }

    private void add(long run, long width, long start, String quantity, Summary summary) {
        database.query(
                "SELECT summary FROM summaries WHERE run = ? AND width = ? AND start = ? AND quantity = ?",
                row -> summary.add(Summary.fromBytes(row.getBytes(1))),
                run,
                width,
                start,
                quantity);
        database.update(
                "REPLACE INTO summaries VALUES (?, ?, ?, ?, ?)", run, width, start, quantity, summary.toBytes());
    }

    /**
     * Enters the blocks that an earlier release has stored. It is no part of the migration, as such a release may still
     * be writing after that.
     */
    void catchUp() {
        List<Long> ids = new ArrayList<>();
        database.query(
                "SELECT id FROM blocks WHERE id NOT IN (SELECT block FROM block_times) ORDER BY +id",
                row -> ids.add(row.getLong(1)));
        if (ids.size() > BATCH) {
            LOG.info("Summarising the " + ids.size() + " blocks of an earlier release. This is done once.");
        }
        for (int first = 0; first < ids.size(); first += BATCH) {
            List<Long> batch = ids.subList(first, Math.min(ids.size(), first + BATCH));
            database.transaction(() -> batch.forEach(this::addStored));
        }
    }

    /** Another process may have got here first. */
    private void addStored(long id) {
        new BlockRows(database, quantity -> true)
                .select(
                        "WHERE id = ? AND id NOT IN (SELECT block FROM block_times)",
                        block -> add(database.number("SELECT run FROM blocks WHERE id = ?", id), id, block),
                        id);
    }

    /**
     * Drops the blocks up to an id. The summary in which a run's samples now begin stays as it is, and is no longer
     * read: only those are that lie wholly within the samples.
     */
    void prune(long lastId) {
        List<Long> runs = new ArrayList<>();
        database.query(
                "SELECT DISTINCT +run FROM block_times WHERE block <= ?", row -> runs.add(row.getLong(1)), lastId);
        database.update("DELETE FROM block_times WHERE block <= ?", lastId);
        for (long run : runs) {
            long first = database.number(
                    "SELECT coalesce((SELECT first FROM block_times WHERE run = ? ORDER BY last LIMIT 1), ?)",
                    run,
                    Long.MAX_VALUE);
            for (long width : Grid.STORED_WIDTHS) {
                database.update(
                        "DELETE FROM summaries WHERE run = ? AND width = ? AND start <= ?", run, width, first - width);
            }
        }
    }
}
