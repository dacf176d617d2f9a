package io.meanmesh.coordinator.view;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.averaging.Protocols;
import io.meanmesh.coordinator.Coordinator;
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
 * A run as it stands, in bounded memory. The coordinator's thread only notes things here; those who watch turn them
 * into JSON on their own threads, as often as they please.
 */
public final class RunView implements Sink {
    /** The most blocks in the report, and the most samples in those that wait for slow streams. */
    private static final int BLOCKS = 1000;

    private static final int WAITING_SAMPLES = 1 << 18;
    private static final int EVENTS = 200;
    private static final int POINTS = 1440;
    private static final int PLOTTED_BLOCKS = 120;
    private static final int DRAWN_EDGES = 5000;
    private static final int DRAWN_COMPLETE_EDGES = 66;

    private final RunInfo info;
    private final Controls controls;
    private final Totals totals;
    private final Map<String, NodeView> nodes = new LinkedHashMap<>();
    private final Deque<FinishedBlock> figures = new ArrayDeque<>();
    private final Deque<FinishedBlock> waiting = new ArrayDeque<>();
    private final Deque<ObjectNode> events = new ArrayDeque<>();
    private final Series recent = Series.recent(3, POINTS);
    private final Series whole = Series.whole(3, POINTS);
    private final Series blocks = Series.recent(Series.BLOCK_COLUMNS, PLOTTED_BLOCKS);
    private final Map<Topic, Long> versions = new EnumMap<>(Topic.class);
    private @Nullable BlockProgress descent;
    private @Nullable FinishedBlock last;
    private Instant lastAt = Instant.EPOCH;
    private long waitingSamples;
    private long dueBlock;
    private boolean over;

    /** The parts of the view, which change at different paces. */
    public enum Topic {
        NETWORK,
        RUN,
        NODES,
        DESCENT,
        EVENTS
    }

    /** What a scrape needs, as of one moment. */
    public record Snapshot(
            ObjectNode report,
            List<NodeView> nodes,
            @Nullable FinishedBlock last,
            Instant lastAt,
            boolean paused) {}

    /** @param totals of the run before this process, if it goes on from an earlier one */
    public RunView(RunInfo info, Controls controls, Totals totals) {
        this.info = info;
        this.controls = controls;
        this.totals = totals;
        dueBlock = totals.nextBlock();
        touch(Topic.values());
    }

    @Override
    public synchronized void begun(BlockSlot slot, RunPlan plan, List<String> members) {
        if (descent == null || !descent.plan().equals(plan)) {
            plan.names().forEach(name -> nodes.computeIfAbsent(name, NodeView::unseen));
            totals.follow(BlockSettings.of(plan, plan.nodes()));
            touch(Topic.NETWORK, Topic.RUN);
        }
        Set<String> working = new HashSet<>(members);
        nodes.replaceAll((name, node) -> working.contains(name)
                ? node.in(NodeView.UP)
                : node.state().equals(NodeView.UP) ? node.in("cut off") : node);
        descent = new BlockProgress(plan, slot, descent);
        dueBlock = slot.index();
    }

    @Override
    public synchronized void wave(long block, long rounds, List<Message> messages, double auditedDistortion) {
        Objects.requireNonNull(descent).wave(messages, auditedDistortion);
        touch(Topic.DESCENT);
    }

    @Override
    public synchronized void publish(FinishedBlock finished) {
        BlockResult block = finished.block();
        totals.add(finished);
        recent.addSamples(finished);
        whole.addSamples(finished);
        blocks.addBlock(finished);
        dueBlock = block.index() + 1;
        last = finished;
        lastAt = Instant.now();
        figures.add(finished.withoutSamples());
        if (figures.size() > BLOCKS) {
            figures.remove();
        }
        waiting.add(finished.withoutErrors());
        waitingSamples += block.length();
        while (waiting.size() > BLOCKS || (waiting.size() > 1 && waitingSamples > WAITING_SAMPLES)) {
            waitingSamples -= waiting.remove().block().length();
        }
        if (descent != null) {
            descent.finish(block.auditedDistortion());
            score(finished, descent);
        }
        touch(Topic.RUN, Topic.NODES, Topic.DESCENT);
    }

    private void score(FinishedBlock finished, BlockProgress work) {
        Set<String> members = new HashSet<>(finished.block().members());
        Set<String> contributors = new HashSet<>(finished.block().contributors());
        double audited = Math.sqrt(finished.block().auditedDistortion());
        for (int place = 0; place < work.plan().nodes(); place++) {
            String name = work.plan().names().get(place);
            double error = members.contains(name) ? finished.errors().getOrDefault(name, audited) : Double.NaN;
            nodes.put(name, node(name).after(contributors.contains(name), error, work.sent(place), work.heard(place)));
        }
    }

    @Override
    public synchronized void event(Event event) {
        if (event.kind() == Event.Kind.JOINED || event.kind() == Event.Kind.LOST) {
            if (nodes.size() > 2 * Coordinator.MOST_MEMBERS && !nodes.containsKey(event.node())) {
                nodes.values().removeIf(node -> node.state().equals("lost"));
            }
            nodes.put(event.node(), node(event.node()).in(event.kind() == Event.Kind.JOINED ? NodeView.UP : "lost"));
            touch(Topic.NODES);
        }
        // Every run begins with everyone joining.
        if (descent != null || event.kind() != Event.Kind.JOINED) {
            events.addFirst(object().put("block", dueBlock)
                    .put("time", Instant.now().toString())
                    .put("kind", event.kind().name().toLowerCase(Locale.ROOT))
                    .put("node", event.node())
                    .put("text", event.text()));
            if (events.size() > EVENTS) {
                events.removeLast();
            }
            touch(Topic.EVENTS, Topic.RUN);
        }
    }

    @Override
    public synchronized void health(String name, Health health) {
        nodes.put(name, node(name).with(health));
        touch(Topic.NODES);
    }

    @Override
    public synchronized void finished(Traffic traffic) {
        over = true;
        touch(Topic.RUN);
    }

    /** Rises whenever a topic changes. */
    public synchronized long version(Topic topic) {
        return versions.getOrDefault(topic, 0L);
    }

    /** The plan of the latest block. */
    public synchronized Optional<RunPlan> plan() {
        return Optional.ofNullable(descent).map(BlockProgress::plan);
    }

    /** The blocks from an index on, as far as they are still held. */
    public synchronized List<FinishedBlock> blocksFrom(long index) {
        return waiting.stream().filter(each -> each.block().index() >= index).toList();
    }

    /** The index after the last finished block's. */
    public synchronized long nextBlock() {
        return totals.nextBlock();
    }

    public synchronized Snapshot snapshot() {
        return new Snapshot(totals.toJson(info), List.copyOf(nodes.values()), last, lastAt, controls.paused());
    }

    /** The report so far, with the latest blocks. */
    public ObjectNode report() {
        ObjectNode json;
        List<FinishedBlock> latest;
        synchronized (this) {
            json = totals.toJson(info).put("paused", controls.paused()).put("over", over);
            latest = List.copyOf(figures);
        }
        ArrayNode results = json.putArray("block_results");
        latest.forEach(block -> results.add(block.figures()));
        return json;
    }

    public synchronized ObjectNode toJson(Topic topic) {
        ObjectNode json = object();
        switch (topic) {
            case NETWORK -> plan().ifPresent(plan -> network(plan, json));
            case RUN -> run(json);
            case NODES -> {
                ArrayNode list = json.putArray("nodes");
                nodes.values().forEach(node -> node.write(list.addObject()));
            }
            case DESCENT -> Optional.ofNullable(descent).ifPresent(now -> now.write(json, info.paperSources()));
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
                .put("timed", last != null && last.block().slot().intervalNanos() > 0);
        Protocols.names().forEach(json.putArray("protocols")::add);
        json.set("last", last == null ? null : last.figures().remove(List.of("members")));
        json.set("recent", recent.toJson());
        json.set("whole", whole.toJson());
        json.set("series", blocks.toJson());
    }

    private void network(RunPlan plan, ObjectNode json) {
        plan.names().forEach(json.putArray("names")::add);
        if (info.places().keySet().containsAll(plan.names())) {
            ArrayNode places = json.putArray("places");
            plan.names().forEach(name -> Arrays.stream(info.places().get(name)).forEach(places.addArray()::add));
        }
        ArrayNode edges = json.put("complete", plan.graph().isComplete()).putArray("edges");
        if (plan.graph().edgeCount() <= (plan.graph().isComplete() ? DRAWN_COMPLETE_EDGES : DRAWN_EDGES)) {
            plan.graph()
                    .edges()
                    .forEach(edge -> edges.addArray().add(edge.from()).add(edge.to()));
        }
    }

    private NodeView node(String name) {
        return nodes.getOrDefault(name, NodeView.unseen(name));
    }

    private void touch(Topic... topics) {
        for (Topic topic : topics) {
            versions.merge(topic, 1L, Long::sum);
        }
    }

    private static ObjectNode object() {
        return JsonNodeFactory.instance.objectNode();
    }
}
