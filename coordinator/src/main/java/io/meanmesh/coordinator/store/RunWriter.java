package io.meanmesh.coordinator.store;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.console.json.Json;
import io.meanmesh.coordinator.report.FinishedBlock;
import io.meanmesh.coordinator.report.RadioJson;
import io.meanmesh.coordinator.report.RunInfo;
import io.meanmesh.coordinator.report.Sink;
import io.meanmesh.coordinator.report.Totals;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.coordinator.run.Event;
import io.meanmesh.coordinator.run.QuantityResult;
import io.meanmesh.coordinator.run.RadioHealth;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.coordinator.run.Traffic;
import io.meanmesh.coordinator.run.Warning;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Writes one run to a store. A block and the run's report change in one transaction, so they always agree. */
public final class RunWriter implements Sink {
    private static final Logger LOG = LoggerFactory.getLogger(RunWriter.class);

    /** The most events kept for one block. A refused client that keeps connecting must not fill the disk. */
    private static final int MAX_EVENTS_PER_BLOCK = 200;

    private final Database database;
    private final HistoryIndex index;
    private final RunInfo info;
    private final long retention;
    private final Consumer<StoreException> onFailure;
    private final List<Object[]> events = new ArrayList<>();
    private final Map<String, String> units = new LinkedHashMap<>();

    /** By node, what each has last said of its radio. */
    private final ObjectNode radios = Json.object();

    private LongSupplier grid;
    private Totals totals = new Totals();
    private JsonNode stored = Json.object();
    private boolean resumed;
    private @Nullable String ended;
    private volatile long id;
    private long block;

    /**
     * Opens or makes a store. The run is entered when its first block begins.
     *
     * @param grid the number of the coordinator's grid, by which a restarted one finds its run; 0 for none
     * @param retention the most blocks that the store keeps, over all runs; the oldest go first
     * @param onFailure is told when something cannot be written
     */
    public RunWriter(Path file, RunInfo info, LongSupplier grid, long retention, Consumer<StoreException> onFailure) {
        this.info = info;
        this.grid = grid;
        this.retention = retention;
        this.onFailure = onFailure;
        database = new Database(file, info.command().equals("coordinator"), Database.MIGRATIONS);
        index = new HistoryIndex(database);
        try {
            index.catchUp();
        } catch (StoreException e) {
            LOG.warn(e.getMessage() + " The history lacks an earlier release's blocks until the next start.");
        }
        resumeRun();
    }

    /** The run's id in the store; 0 until it is entered. Any thread may ask. */
    public long id() {
        return id;
    }

    /** Goes on with another grid's run, as when the interval has changed. Units and standing warnings carry over. */
    public void changeRun(LongSupplier otherGrid) {
        List<Warning> standing = totals.warnings().active();
        if (id != 0) {
            ended = Instant.now().toString();
            try {
                write(() -> {});
            } finally {
                ended = null;
            }
        }
        grid = otherGrid;
        id = 0;
        // The process's total of traffic is then of two runs, so each keeps the sum of its blocks'.
        resumed = true;
        stored = Json.object();
        totals = new Totals();
        resumeRun();
        units.forEach(totals::setUnit);
        standing.forEach(warning -> totals.warnings().update(warning, true));
    }

    /** The report as it stood before a restart. */
    public Totals totals() {
        return Totals.from(stored);
    }

    /** The index after that of the run's last block; empty if the store does not have the run. */
    public OptionalLong nextBlock() {
        return id == 0 ? OptionalLong.empty() : OptionalLong.of(totals.nextBlock());
    }

    @Override
    public void begun(BlockSlot slot, RunSetup setup, List<String> members) {
        block = slot.index();
        if (id == 0) {
            totals.setSettings(setup);
            write(() -> {});
        }
    }

    @Override
    public void event(Event event) {
        // Every run begins with everyone joining.
        if (events.size() < MAX_EVENTS_PER_BLOCK && (id != 0 || event.kind() != Event.Kind.JOINED)) {
            events.add(
                    new Object[] {block, Instant.now().toString(), event.kind().word(), event.node(), event.text()});
        }
    }

    @Override
    public void unit(String sensed, String unit) {
        units.put(sensed, unit);
        totals.setUnit(sensed, unit);
    }

    @Override
    public void warning(Warning warning, boolean active) {
        totals.warnings().update(warning, active);
    }

    @Override
    public void radio(String node, RadioHealth radio) {
        if (!radio.equals(RadioHealth.UNKNOWN)) {
            radios.set(node, RadioJson.of(radio));
        }
    }

    /** A block that the run has counted already is left alone, even if it has since been pruned. */
    @Override
    public void publish(FinishedBlock finished) {
        if (finished.block().index() < totals.nextBlock()) {
            return;
        }
        block = Math.max(block, finished.block().index() + 1);
        write(() -> {
            // The schema has the first quantity's average in the block's own row.
            List<QuantityResult> quantities = finished.block().quantities();
            double[] average = quantities.get(0).average();
            database.update(
                    "INSERT INTO blocks (run, number, figures, average, times) VALUES (?, ?, ?, ?, ?)",
                    id,
                    finished.block().index(),
                    Json.line(finished.summary()),
                    average == null ? null : bytes(average),
                    finished.labels().isEmpty() ? null : Json.line(Json.of(finished.labels())));
            for (QuantityResult other : quantities.subList(1, quantities.size())) {
                if (other.average() != null) {
                    database.update(
                            "INSERT INTO later_averages SELECT max(id), ?, ? FROM blocks",
                            other.name(),
                            bytes(other.average()));
                }
            }
            index.add(id, database.number("SELECT max(id) FROM blocks"), finished);
            totals.add(finished);
            prune();
        });
    }

    @Override
    public void finished(Traffic traffic) {
        if (!resumed) {
            totals.setTraffic(traffic);
        }
        ended = Instant.now().toString();
        if (id != 0) {
            write(() -> {});
        }
    }

    @Override
    public void close() {
        database.close();
    }

    private void resumeRun() {
        database.query(
                "SELECT id, report FROM runs WHERE grid = ?",
                row -> {
                    id = row.getLong(1);
                    stored = Json.parse(row.getString(2));
                    totals = Totals.from(stored);
                    stored.path("radios").forEachEntry(radios::putIfAbsent);
                    block = totals.nextBlock();
                    resumed = true;
                },
                grid.getAsLong());
    }

    private void write(Runnable work) {
        long idBefore = id;
        JsonNode storedBefore = stored;
        try {
            database.transaction(() -> {
                if (id == 0) {
                    insertRun();
                }
                work.run();
                ObjectNode report = totals.toJson(info);
                stored = radios.isEmpty() ? report : report.set("radios", radios.deepCopy());
                database.update("UPDATE runs SET report = ?, ended = ? WHERE id = ?", Json.line(stored), ended, id);
                for (Object[] event : events) {
                    database.update(
                            "INSERT INTO events (run, block, time, kind, node, text) VALUES (?, ?, ?, ?, ?, ?)",
                            Stream.concat(Stream.of(id), Stream.of(event)).toArray());
                }
            });
            events.clear();
        } catch (StoreException e) {
            id = idBefore;
            stored = storedBefore;
            totals = totals.rolledBackTo(stored);
            onFailure.accept(e);
        }
    }

    private void insertRun() {
        id = database.number(
                "INSERT INTO runs (grid, command, version, seed, settings, started, report)"
                        + " VALUES (nullif(?, 0), ?, ?, ?, ?, ?, '{}') RETURNING id",
                grid.getAsLong(),
                info.command(),
                info.version(),
                info.seed(),
                Json.line(Json.of(info.settings())),
                Instant.now().toString());
    }

    /** By count and not by age, as a board's clock may leap years ahead. A run's report outlives its blocks. */
    private void prune() {
        if (retention == Long.MAX_VALUE) {
            return;
        }
        long last = database.number("SELECT max(id) FROM blocks") - retention;
        database.query(
                "SELECT run, max(number) FROM blocks WHERE id <= ? GROUP BY +run",
                row -> database.update(
                        "DELETE FROM events WHERE run = ? AND block <= ?", row.getLong(1), row.getLong(2)),
                last);
        index.prune(last);
        database.update("DELETE FROM later_averages WHERE block <= ?", last);
        database.update("DELETE FROM blocks WHERE id <= ?", last);
    }

    private static byte[] bytes(double[] values) {
        ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES * values.length);
        bytes.asDoubleBuffer().put(values);
        return bytes.array();
    }
}
