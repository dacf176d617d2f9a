package io.meanmesh.coordinator.dashboard;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.protobuf.Message;
import io.meanmesh.averaging.Protocols;
import io.meanmesh.console.json.Json;
import io.meanmesh.coordinator.journal.BlockJson;
import io.meanmesh.coordinator.report.FinishedBlock;
import io.meanmesh.coordinator.report.RunInfo;
import io.meanmesh.coordinator.report.Sink;
import io.meanmesh.coordinator.report.Totals;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.coordinator.run.Event;
import io.meanmesh.coordinator.run.Health;
import io.meanmesh.coordinator.run.QuantitySettings;
import io.meanmesh.coordinator.run.RadioHealth;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.coordinator.run.Traffic;
import io.meanmesh.coordinator.run.Warning;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The present state of a run, in bounded memory. The coordinator's thread only records things here. The web server
 * turns them into JSON on its own thread, so that a busy browser does not slow the run.
 */
public final class Dashboard implements Sink {
    /** The most blocks in the report, and the most samples in those that wait for slow streams. */
    private static final int MAX_BLOCKS = 1000;

    private static final int MAX_UNSENT_SAMPLES = 1 << 18;
    private static final int EVENTS = 200;

    /** An average is overdue when the next has not come within two blocks and this long. */
    private static final Duration GRACE = Duration.ofSeconds(10);

    private final RunInfo info;
    private final Controls controls;
    private final Totals totals;
    private final NodeTable nodes = new NodeTable();
    private final Deque<FinishedBlock> blockSummaries = new ArrayDeque<>();
    private final Deque<FinishedBlock> unsent = new ArrayDeque<>();
    private final Deque<ObjectNode> events = new ArrayDeque<>();
    private final Plots plots = new Plots();
    private final Map<Topic, Long> versions = new EnumMap<>(Topic.class);
    private @Nullable BlockProgress progress;
    private @Nullable FinishedBlock last;
    /** The newest block: a live plan's, which is not stored yet, or else the same as {@code last}. */
    private @Nullable FinishedBlock newest;

    private Instant lastAt = Instant.EPOCH;

    /** When the newest average's sample was taken, by the monotonic clock. */
    private long sampledAt;

    /** See {@link Status.Facts}. */
    private String obstacle = "";

    private @Nullable Status lastStatus;
    private long unsentSamples;
    private long currentBlock;
    private boolean over;

    /** Whether the process has been asked to stop, which does not end a cluster's run. */
    private boolean stopping;

    /** The parts of the view, which change at different paces. */
    public enum Topic {
        NETWORK,
        RUN,
        NODES,
        DESCENT,
        EVENTS,
        CURRENT,
        STATUS
    }

    /** What a scrape needs, as of one moment. */
    public record Snapshot(
            ObjectNode report,
            List<NodeRow> nodes,
            @Nullable FinishedBlock last,
            @Nullable FinishedBlock newest,
            Instant lastAt,
            boolean paused) {}

    /** @param totals of the run before this process, if it goes on from an earlier one */
    public Dashboard(RunInfo info, Controls controls, Totals totals) {
        this.info = info;
        this.controls = controls;
        this.totals = totals;
        currentBlock = totals.nextBlock();
        markChanged(Topic.values());
    }

    @Override
    public synchronized void begun(BlockSlot slot, RunSetup setup, List<String> members) {
        if (progress == null || !progress.setup().equals(setup)) {
            setup.names().forEach(nodes::expect);
            setup.zones().forEach(nodes::setZone);
            totals.setSettings(setup);
            markChanged(Topic.NETWORK, Topic.RUN);
        }
        obstacle = setup.isLive() ? obstacle : "";
        nodes.working(members, slot.firstTick());
        nodes.dropUnheard();
        markChanged(Topic.NODES);
        progress = new BlockProgress(setup, slot, progress);
        currentBlock = slot.index();
    }

    @Override
    public synchronized void wave(long block, long rounds, List<Message> messages, double auditedDistortion) {
        // A live run that is stopped before its first average has begun no stretch.
        if (progress != null) {
            progress.wave(messages, auditedDistortion);
            markChanged(Topic.DESCENT);
        }
    }

    @Override
    public synchronized void publish(FinishedBlock finished) {
        BlockResult block = finished.block();
        totals.add(finished);
        if (!block.settings().isLive()) {
            publishCurrent(finished);
        }
        plots.add(finished);
        currentBlock = block.index() + 1;
        last = finished;
        blockSummaries.add(finished.withoutSamples());
        if (blockSummaries.size() > MAX_BLOCKS) {
            blockSummaries.remove();
        }
        unsent.add(finished.withoutErrors());
        unsentSamples += samples(block);
        while (unsent.size() > MAX_BLOCKS || (unsent.size() > 1 && unsentSamples > MAX_UNSENT_SAMPLES)) {
            unsentSamples -= samples(unsent.remove().block());
        }
        if (progress != null && !block.members().isEmpty()) {
            progress.finish(block.headline().audit().distortion());
            nodes.finished(finished, progress);
        }
        markChanged(Topic.RUN, Topic.NODES, Topic.DESCENT);
    }

    @Override
    public synchronized void publishCurrent(FinishedBlock block) {
        plots.addCurrent(block);
        if (nodes.setContributors(block.block())) {
            markChanged(Topic.NODES);
        }
        newest = block;
        lastAt = Instant.now();
        obstacle = "";
        long lateMillis = isOnBoards()
                ? lastAt.toEpochMilli()
                        - block.block().slot().time(block.block().length() - 1).toEpochMilli()
                : 0;
        sampledAt = System.nanoTime() - TimeUnit.MILLISECONDS.toNanos(Math.max(0, lateMillis));
        markChanged(Topic.CURRENT, Topic.RUN);
    }

    @Override
    public synchronized void nodeTraffic(String name, long sentBits, long receivedBits) {
        nodes.traffic(name, sentBits, receivedBits);
        markChanged(Topic.NODES);
    }

    @Override
    public synchronized void nodeBytes(String name, long bytes) {
        nodes.setAllBytes(name, bytes);
        markChanged(Topic.NODES);
    }

    @Override
    public synchronized void level(String name, String sensed, double level) {
        nodes.setLevel(name, sensed, level);
        markChanged(Topic.NODES);
    }

    @Override
    public synchronized void expected(String name) {
        nodes.expect(name);
        markChanged(Topic.NODES, Topic.NETWORK);
    }

    @Override
    public synchronized void zone(String name, String zone) {
        nodes.setZone(name, zone);
        markChanged(Topic.NODES);
    }

    @Override
    public synchronized void maintenance(String name, boolean on) {
        nodes.setMaintenance(name, on);
        markChanged(Topic.NODES, Topic.NETWORK);
    }

    public synchronized void markStopping() {
        stopping = true;
    }

    @Override
    public synchronized void unit(String sensed, String unit) {
        totals.setUnit(sensed, unit);
        markChanged(Topic.RUN);
    }

    @Override
    public synchronized void warning(Warning warning, boolean active) {
        totals.warnings().update(warning, active);
        markChanged(Topic.RUN, Topic.NODES);
    }

    @Override
    public synchronized void event(Event event) {
        switch (event.kind()) {
            case JOINED -> {
                nodes.joined(event.node());
                markChanged(Topic.NODES);
            }
            case LOST -> {
                nodes.lost(
                        event.node(),
                        newest == null
                                ? -1
                                : newest.block().slot().endTick()
                                        + newest.block().delay());
                nodes.dropUnheard();
                markChanged(Topic.NODES);
            }
            case WAITING -> obstacle = event.text() + " Start the others, or lower \"nodes\".";
            case JOURNAL -> obstacle = event.text();
            default -> {}
        }
        // Every run begins with everyone joining.
        if (progress != null || event.kind() != Event.Kind.JOINED) {
            events.addFirst(Json.object()
                    .put("block", currentBlock)
                    .put("time", Instant.now().toString())
                    .put("kind", event.kind().word())
                    .put("node", event.node())
                    .put("text", event.text()));
            if (events.size() > EVENTS) {
                events.removeLast();
            }
            markChanged(Topic.EVENTS, Topic.RUN);
        }
    }

    @Override
    public synchronized void health(String name, Health health) {
        nodes.setHealth(name, health);
        markChanged(Topic.NODES);
    }

    @Override
    public synchronized void radio(String name, RadioHealth radio) {
        if (!nodes.hasRadios() || progress == null) {
            markChanged(Topic.NETWORK);
        }
        nodes.setRadio(name, radio);
        markChanged(Topic.NODES);
    }

    @Override
    public synchronized void finished(Traffic traffic) {
        over = true;
        markChanged(Topic.RUN);
    }

    /** Rises whenever a topic changes. */
    public synchronized long version(Topic topic) {
        if (topic == Topic.STATUS && !status().equals(lastStatus)) {
            lastStatus = status();
            markChanged(Topic.STATUS);
        }
        return versions.getOrDefault(topic, 0L) + (topic == Topic.RUN ? controls.changes() : 0);
    }

    /** The setup of the latest block. */
    public synchronized Optional<RunSetup> setup() {
        return Optional.ofNullable(progress).map(BlockProgress::setup);
    }

    /** The blocks from an index on, as far as they are still held. */
    public synchronized List<FinishedBlock> blocksFrom(long index) {
        return unsent.stream().filter(each -> each.block().index() >= index).toList();
    }

    /** The index after the last finished block's. */
    public synchronized long nextBlock() {
        return totals.nextBlock();
    }

    public synchronized Snapshot snapshot() {
        return new Snapshot(totals.toJson(info), nodeRows(), last, newest, lastAt, controls.paused());
    }

    /** The report so far, with the latest blocks. */
    public ObjectNode report() {
        ObjectNode json;
        List<FinishedBlock> latest;
        synchronized (this) {
            json = totals.toJson(info)
                    .put("paused", controls.paused())
                    .put("over", over)
                    .put("verify", controls.verifies());
            json.set("current", newest == null ? null : current(newest));
            json.set("status", status().toJson());
            latest = List.copyOf(blockSummaries);
        }
        ArrayNode results = json.putArray("block_results");
        latest.forEach(block -> results.add(block.summary()));
        return json;
    }

    /** The status line, each quantity's newest value, and the nodes. */
    public synchronized ObjectNode summary() {
        ObjectNode json = Json.document().set("status", status().toJson());
        List<JsonNode> figures = BlockJson.quantities(totals.toJson(info));
        ArrayNode averages = json.putArray("averages");
        for (JsonNode own : newest == null ? List.<JsonNode>of() : BlockJson.quantities(newest.lastSample())) {
            String unit = figures.stream()
                    .filter(each -> each.path("quantity").equals(own.path("quantity")))
                    .map(each -> each.path("unit").asText())
                    .findFirst()
                    .orElse("");
            averages.add(((ObjectNode) own).put("unit", unit).put("age_seconds", age().toMillis() / 1e3));
        }
        return json.setAll(toJson(Topic.NODES));
    }

    public synchronized ObjectNode toJson(Topic topic) {
        ObjectNode json = Json.object();
        switch (topic) {
            case NETWORK -> NetworkJson.write(setup().orElse(null), nodes, info.positions(), json);
            case RUN -> run(json);
            case CURRENT -> Optional.ofNullable(newest).ifPresent(block -> json.setAll(current(block)));
            case STATUS -> json.setAll(status().toJson());
            case NODES -> {
                ArrayNode list = json.putArray("nodes");
                nodeRows().forEach(node -> node.write(list.addObject()));
            }
            case DESCENT -> Optional.ofNullable(progress).ifPresent(now -> now.write(json, info.paperSources()));
            case EVENTS -> json.putArray("events").addAll(events);
        }
        return json;
    }

    private void run(ObjectNode json) {
        json.setAll(totals.toJson(info));
        json.put("paused", controls.paused())
                .put("over", over)
                .put("on_boards", isOnBoards())
                .put("stopping", stopping)
                .put("verify", controls.verifies())
                .put("steerable", controls.steerable())
                .put("switchable", controls.switchable())
                .put("timed", newest != null && newest.block().slot().intervalNanos() > 0);
        Protocols.names().forEach(json.putArray("protocols")::add);
        json.set(
                "last",
                last == null
                        ? null
                        : last.summary()
                                .put("end_time", last.time(last.block().length() - 1))
                                .remove(List.of("members")));
        setup().map(controls::requested).ifPresent(setup -> writeRequested(setup, json.putObject("requested")));
        plots.write(json);
    }

    /** The settings that the form shows: those that are in force, or will be. */
    private static void writeRequested(RunSetup setup, ObjectNode json) {
        BlockJson.putEach(
                json.put("protocol", setup.protocol().name()),
                setup.quantities().shown().stream().map(QuantitySettings::of).toList(),
                QuantitySettings::name,
                (own, settings) -> own.put("target_distortion", Json.finite(settings.targetDistortion()))
                        .put("max_error", Json.finite(settings.maxError()))
                        .put("budget", Json.finite(settings.budget())));
    }

    private ObjectNode current(FinishedBlock block) {
        return block.lastSample().put("age_seconds", age().toMillis() / 1e3);
    }

    private static long samples(BlockResult block) {
        return (long) block.length() * block.quantities().size();
    }

    private Duration age() {
        return Duration.ofNanos(System.nanoTime() - sampledAt);
    }

    /** In one process, a sample's time is its label, and says nothing of the present. */
    private boolean isOnBoards() {
        return info.command().equals("coordinator");
    }

    private Status status() {
        boolean overdue = newest != null
                && isOnBoards()
                && age().compareTo(GRACE.plusNanos(2L
                                * newest.block().delay()
                                * newest.block().slot().intervalNanos()))
                        > 0;
        Map<Boolean, List<NodeRow>> rows = nodeRows().stream().collect(Collectors.partitioningBy(NodeRow::maintenance));
        return Status.of(new Status.Facts(
                !over ? "" : stopping ? "The coordinator has stopped. Start it again to go on." : "The run is over.",
                controls.paused(),
                overdue,
                obstacle,
                rows.getOrDefault(false, List.of()),
                rows.getOrDefault(true, List.of()),
                totals.warnings().active(),
                newest,
                last));
    }

    private List<NodeRow> nodeRows() {
        return nodes.rows(totals.warnings().active());
    }

    private void markChanged(Topic... topics) {
        for (Topic topic : topics) {
            versions.merge(topic, 1L, Long::sum);
        }
    }
}
