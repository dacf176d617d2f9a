package io.meanmesh.coordinator.store;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.console.json.Json;
import io.meanmesh.coordinator.history.Span;
import io.meanmesh.coordinator.journal.BlockJson;
import io.meanmesh.coordinator.report.FinishedBlock;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** Reads the runs in a store, even while one is being written. Use it from one thread at a time. */
public final class RunReader implements AutoCloseable {
    private static final String RUNS = "SELECT id, command, version, settings, started, ended, report,"
            + " (SELECT count(*) FROM blocks WHERE run = runs.id) FROM runs ";

    private final Path file;
    private final Database database;

    public RunReader(Path file) {
        if (!Files.isRegularFile(file) || file.toFile().length() == 0) {
            throw new StoreException(
                    "There is no store " + file + ". Make one with \"meanmesh run --store FILE\".", null);
        }
        this.file = file;
        database = new Database(file, false, Database.MIGRATIONS);
    }

    /** The latest runs, oldest first: each one's report, with its id, command, version, settings and times. */
    public List<ObjectNode> runs(long max) {
        List<ObjectNode> runs = select("ORDER BY id DESC LIMIT ?", max);
        Collections.reverse(runs);
        return runs;
    }

    public ObjectNode run(long id) {
        return select("WHERE id = ?", id).stream()
                .findFirst()
                .orElseThrow(
                        () -> new StoreException(file + " has no run " + id + ". See \"meanmesh runs list\".", null));
    }

    /** Streams a run's blocks, in order. */
    public void blocks(long id, Consumer<FinishedBlock> reader) {
        blocks(id, Span.ALL, true, reader);
    }

    /**
     * Streams those of them that reach into a span. One that has an end needs {@link #summarise}.
     *
     * @param withSamples false to read them faster, with no averages
     */
    public void blocks(long id, Span span, boolean withSamples, Consumer<FinishedBlock> reader) {
        BlockRows rows = new BlockRows(database, quantity -> withSamples);
        if (span.equals(Span.ALL)) {
            rows.select("WHERE run = ? ORDER BY number", reader, id);
        } else {
            rows.select(id, span, reader);
        }
    }

    /** The last block of the coordinator's run on this grid. */
    public Optional<FinishedBlock> lastBlock(long grid) {
        List<FinishedBlock> last = new ArrayList<>();
        new BlockRows(database, quantity -> true)
                .select(
                        "WHERE run = (SELECT id FROM runs WHERE grid = ?) ORDER BY number DESC LIMIT 1",
                        last::add,
                        grid);
        return last.stream().findFirst();
    }

    /** Makes the summaries that an earlier release's blocks lack. Opening a {@link RunWriter} does so too. */
    public void summarise() {
        new HistoryIndex(database).catchUp();
    }

    /** A run's history, as far as its blocks are summarised. It is empty if there is no such run. */
    public StoredHistory history(long id) {
        return new StoredHistory(database, id);
    }

    /** A run's latest events, newest first. */
    public ArrayNode events(long id, int max) {
        ArrayNode events = Json.array();
        database.query(
                "SELECT block, time, kind, node, text FROM events WHERE run = ? ORDER BY id DESC LIMIT ?",
                row -> events.addObject()
                        .put("block", row.getLong(1))
                        .put("time", row.getString(2))
                        .put("kind", row.getString(3))
                        .put("node", row.getString(4))
                        .put("text", row.getString(5)),
                id,
                max);
        return events;
    }

    /** The nodes that had been lost, and had not joined again, when the run's last event was stored. */
    public List<String> lostNodes(long id) {
        List<String> nodes = new ArrayList<>();
        database.query(
                "SELECT node FROM (SELECT node, kind, max(id) FROM events WHERE run = ? AND kind IN ('joined', 'lost')"
                        + " GROUP BY node) WHERE kind = 'lost' ORDER BY node",
                row -> nodes.add(row.getString(1)),
                id);
        return nodes;
    }

    @Override
    public void close() {
        database.close();
    }

    private List<ObjectNode> select(String clause, long value) {
        List<ObjectNode> runs = new ArrayList<>();
        database.query(
                RUNS + clause,
                row -> {
                    ObjectNode run = Json.object()
                            .put("format", BlockJson.FORMAT)
                            .put("id", row.getLong(1))
                            .put("command", row.getString(2))
                            .put("version", row.getString(3))
                            .put("started", row.getString(5))
                            .put("ended", row.getString(6))
                            .put("stored_blocks", row.getLong(8));
                    run.set("settings", Json.parse(row.getString(4)));
                    runs.add(run.setAll((ObjectNode) Json.parse(row.getString(7))));
                },
                value);
        return runs;
    }
}
