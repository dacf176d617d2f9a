package io.meanmesh.coordinator.view;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.averaging.Protocols;
import io.meanmesh.console.json.Json;
import io.meanmesh.coordinator.report.FinishedBlock;
import io.meanmesh.coordinator.report.RunInfo;
import io.meanmesh.coordinator.report.Series;
import io.meanmesh.coordinator.report.Sink;
import io.meanmesh.coordinator.report.Totals;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.BlockSettings;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.coordinator.run.Event;
import io.meanmesh.coordinator.run.Health;
import io.meanmesh.coordinator.run.RunConfig;
import io.meanmesh.coordinator.run.RunPlan;
import io.meanmesh.coordinator.run.Traffic;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The present state of a run, in bounded memory. The coordinator's thread only records things here. The web server
 * turns them into JSON on its own thread, so that a busy browser does not slow the run.
 */
public final class RunView implements Sink {
    /** The most blocks in the report, and the most samples in those that wait for slow streams. */
    private static final int MAX_BLOCKS = 1000;

    private static final int MAX_UNSENT_SAMPLES = 1 << 18;
    private static final int EVENTS = 200;
    private static final int MAX_POINTS = 1440;
    private static final int PLOTTED_BLOCKS = 120;
    private static final int MAX_DRAWN_EDGES = 5000;
    private static final int MAX_DRAWN_COMPLETE_EDGES = 66;

    private final RunInfo info;
    private final Controls controls;
    private final Totals totals;
    private final Map<String, NodeView> nodes = new LinkedHashMap<>();
    private final Deque<FinishedBlock> blockSummaries = new ArrayDeque<>();
    private final Deque<FinishedBlock> unsent = new ArrayDeque<>();
    private final Deque<ObjectNode> events = new ArrayDeque<>();
    private final Series recent = Series.recent(3, MAX_POINTS);
    private final Series whole = Series.whole(3, MAX_POINTS);
    private final Series blocks = Series.recent(Series.BLOCK_COLUMNS, PLOTTED_BLOCKS);
    private final Map<Topic, Long> versions = new EnumMap<>(Topic.class);
    private @Nullable BlockProgress progress;
    private @Nullable FinishedBlock last;
    /** The newest block: a live plan's, which is not stored yet, or else the same as {@code last}. */
    private @Nullable FinishedBlock newest;

    private Instant lastAt = Instant.EPOCH;
    private long unsentSamples;
    private long currentBlock;
    private boolean over;

    /** The parts of the view, which change at different paces. */
    public enum Topic {
        NETWORK,
        RUN,
        NODES,
        DESCENT,
        EVENTS,
        CURRENT
    }

    /** What a scrape needs, as of one moment. */
    public record Snapshot(
            ObjectNode report,
            List<NodeView> nodes,
            @Nullable FinishedBlock last,
            @Nullable FinishedBlock newest,
            Instant lastAt,
            boolean paused) {}

    /** @param totals of the run before this process, if it goes on from an earlier one */
    public RunView(RunInfo info, Controls controls, Totals totals) {
        this.info = info;
        this.controls = controls;
        this.totals = totals;
        currentBlock = totals.nextBlock();
        markChanged(Topic.values());
    }

    @Override
    public synchronized void begun(BlockSlot slot, RunPlan plan, List<String> members) {
        if (progress == null || !progress.plan().equals(plan)) {
            plan.names().forEach(name -> nodes.computeIfAbsent(name, NodeView::waiting));
            totals.setSettings(BlockSettings.of(plan, plan.nodes()));
            markChanged(Topic.NETWORK, Topic.RUN);
        }
        Set<String> working = new HashSet<>(members);
        nodes.replaceAll((name, node) -> working.contains(name)
                ? node.withState(NodeView.UP)
                : node.state().equals(NodeView.UP) ? node.withState("cut off") : node);
        progress = new BlockProgress(plan, slot, progress);
        currentBlock = slot.index();
    }

    @Override
    public synchronized void wave(long block, long rounds, List<Message> messages, double auditedDistortion) {
        Objects.requireNonNull(progress).wave(messages, auditedDistortion);
        markChanged(Topic.DESCENT);
    }

    @Override
    public synchronized void publish(FinishedBlock finished) {
        BlockResult block = finished.block();
        totals.add(finished);
        if (!block.settings().isLive()) {
            publishCurrent(finished);
        }
        whole.addSamples(finished);
        blocks.addBlock(finished);
        currentBlock = block.index() + 1;
        last = finished;
        blockSummaries.add(finished.withoutSamples());
        if (blockSummaries.size() > MAX_BLOCKS) {
            blockSummaries.remove();
        }
        unsent.add(finished.withoutErrors());
        unsentSamples += block.length();
        while (unsent.size() > MAX_BLOCKS || (unsent.size() > 1 && unsentSamples > MAX_UNSENT_SAMPLES)) {
            unsentSamples -= unsent.remove().block().length();
        }
        if (progress != null && !block.members().isEmpty()) {
            progress.finish(block.auditedDistortion());
            updateNodes(finished, progress);
        }
        markChanged(Topic.RUN, Topic.NODES, Topic.DESCENT);
    }

    @Override
    public synchronized void publishCurrent(FinishedBlock block) {
        recent.addSamples(block);
        newest = block;
        lastAt = Instant.now();
        markChanged(Topic.CURRENT, Topic.RUN);
    }

    @Override
    public synchronized void nodeTraffic(String name, long sentBits, long receivedBits) {
        nodes.put(name, node(name).withAtLeast(sentBits, receivedBits));
        markChanged(Topic.NODES);
    }

    private void updateNodes(FinishedBlock finished, BlockProgress progress) {
        Set<String> members = new HashSet<>(finished.block().members());
        Set<String> contributors = new HashSet<>(finished.block().contributors());
        double audited = Math.sqrt(finished.block().auditedDistortion());
        for (int index = 0; index < progress.plan().nodes(); index++) {
            String name = progress.plan().names().get(index);
            double error = members.contains(name) ? finished.errors().getOrDefault(name, audited) : Double.NaN;
            nodes.put(
                    name,
                    node(name)
                            .afterBlock(
                                    contributors.contains(name),
                                    error,
                                    progress.sent(index),
                                    progress.received(index)));
        }
    }

    @Override
    public synchronized void event(Event event) {
        if (event.kind() == Event.Kind.JOINED || event.kind() == Event.Kind.LOST) {
            if (nodes.size() > 2 * RunConfig.MAX_MEMBERS && !nodes.containsKey(event.node())) {
                nodes.values().removeIf(node -> node.state().equals("lost"));
            }
            nodes.put(
                    event.node(),
                    node(event.node()).withState(event.kind() == Event.Kind.JOINED ? NodeView.UP : "lost"));
            markChanged(Topic.NODES);
        }
        // Every run begins with everyone joining.
        if (progress != null || event.kind() != Event.Kind.JOINED) {
            events.addFirst(Json.object()
                    .put("block", currentBlock)
                    .put("time", Instant.now().toString())
                    .put("kind", event.kind().name().toLowerCase(Locale.ROOT))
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
        nodes.put(name, node(name).with(health));
        markChanged(Topic.NODES);
    }

    @Override
    public synchronized void finished(Traffic traffic) {
        over = true;
        markChanged(Topic.RUN);
    }

    /** Rises whenever a topic changes. */
    public synchronized long version(Topic topic) {
        return versions.getOrDefault(topic, 0L);
    }

    /** The plan of the latest block. */
    public synchronized Optional<RunPlan> plan() {
        return Optional.ofNullable(progress).map(BlockProgress::plan);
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
        return new Snapshot(totals.toJson(info), List.copyOf(nodes.values()), last, newest, lastAt, controls.paused());
    }

    /** The report so far, with the latest blocks. */
    public ObjectNode report() {
        ObjectNode json;
        List<FinishedBlock> latest;
        synchronized (this) {
            json = totals.toJson(info).put("paused", controls.paused()).put("over", over);
            json.set("current", newest == null ? null : newest.lastSample());
            latest = List.copyOf(blockSummaries);
        }
        ArrayNode results = json.putArray("block_results");
        latest.forEach(block -> results.add(block.summary()));
        return json;
    }

    public synchronized ObjectNode toJson(Topic topic) {
        ObjectNode json = Json.object();
        switch (topic) {
            case NETWORK -> plan().ifPresent(plan -> network(plan, json));
            case RUN -> run(json);
            case CURRENT -> Optional.ofNullable(newest).ifPresent(block -> json.setAll(block.lastSample()));
            case NODES -> {
                ArrayNode list = json.putArray("nodes");
                nodes.values().forEach(node -> node.write(list.addObject()));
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
                .put("steerable", controls.steerable())
                .put("switchable", controls.switchable())
                .put("timed", newest != null && newest.block().slot().intervalNanos() > 0);
        Protocols.names().forEach(json.putArray("protocols")::add);
        json.set("last", last == null ? null : last.summary().remove(List.of("members")));
        json.set("recent", recent.toJson());
        json.set("whole", whole.toJson());
        json.set("series", blocks.toJson());
    }

    private void network(RunPlan plan, ObjectNode json) {
        plan.names().forEach(json.putArray("names")::add);
        if (info.positions().keySet().containsAll(plan.names())) {
            ArrayNode places = json.putArray("places");
            plan.names()
                    .forEach(name -> Arrays.stream(info.positions().get(name)).forEach(places.addArray()::add));
        }
        ArrayNode edges = json.put("complete", plan.graph().isComplete()).putArray("edges");
        if (plan.graph().edgeCount() <= (plan.graph().isComplete() ? MAX_DRAWN_COMPLETE_EDGES : MAX_DRAWN_EDGES)) {
            plan.graph()
                    .edges()
                    .forEach(edge -> edges.addArray().add(edge.from()).add(edge.to()));
        }
    }

    private NodeView node(String name) {
        return nodes.getOrDefault(name, NodeView.waiting(name));
    }

    private void markChanged(Topic... topics) {
        for (Topic topic : topics) {
            versions.merge(topic, 1L, Long::sum);
        }
    }
}
