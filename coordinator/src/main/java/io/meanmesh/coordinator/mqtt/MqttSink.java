package io.meanmesh.coordinator.mqtt;

import io.meanmesh.console.json.Json;
import io.meanmesh.coordinator.report.FinishedBlock;
import io.meanmesh.coordinator.report.RunInfo;
import io.meanmesh.coordinator.report.Sink;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.coordinator.run.Event;
import io.meanmesh.coordinator.run.RunConfig;
import io.meanmesh.coordinator.run.RunPlan;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Publishes a run to MQTT. docs/telemetry.md lists the topics. */
public final class MqttSink implements Sink {
    private static final long OUTBOX_BYTES = 16 << 20;

    private final Broker broker;
    private final RunInfo info;
    private final Outbox outbox = new Outbox(OUTBOX_BYTES);
    private final Map<String, Outbox.Message> nodes = new ConcurrentHashMap<>();
    private final Publisher publisher;

    private volatile Discovery discovery;

    /** A live plan's last stretch; null before the first. */
    private @Nullable BlockResult lastTraffic;

    /** Starts to connect, and does not wait for it. */
    public MqttSink(Broker broker, RunInfo info) {
        this.broker = broker;
        this.info = info;
        discovery = new Discovery(info.unit(), 0, 0);
        publisher = new Publisher(broker, outbox, this::initialMessages);
        publisher.start();
    }

    @Override
    public void begun(BlockSlot slot, RunPlan plan, List<String> members) {
        announce(new Discovery(discovery.unit(), plan.target().accuracy(), slot.intervalNanos() * plan.blockLength()));
    }

    @Override
    public void unit(String unit) {
        announce(new Discovery(unit, discovery.accuracy(), discovery.periodNanos()));
    }

    private void announce(Discovery next) {
        if (!next.equals(discovery)) {
            discovery = next;
            next.messages(broker, info.version()).forEach(outbox::add);
        }
    }

    @Override
    public void publish(FinishedBlock finished) {
        BlockResult block = finished.block();
        long bytes = 1000
                + (long) Double.BYTES * block.length()
                + 64L * (finished.labels().size() + block.members().size());
        FinishedBlock queued = finished.withoutErrors();
        outbox.add(new Outbox.Message(broker.topic("block"), false, bytes, () -> Json.line(queued.toJson())));
        if (block.settings().isLive()) {
            lastTraffic = block;
        } else {
            publishAverage(finished, block);
        }
    }

    @Override
    public void publishCurrent(FinishedBlock current) {
        publishAverage(current, lastTraffic);
    }

    /** @param rated the block that the rates are of; null if there is none yet */
    private void publishAverage(FinishedBlock finished, @Nullable BlockResult rated) {
        BlockResult block = finished.block();
        double[] average = block.average();
        outbox.add(Outbox.Message.retained(
                broker.topic("average"),
                Json.line(Json.object()
                        .put("block", block.index())
                        .put("time", finished.time(block.length() - 1))
                        .put("value", average == null ? null : Json.finite(average[average.length - 1]))
                        .put("unit", discovery.unit())
                        .put("rmse", Json.finite(Math.sqrt(block.auditedDistortion())))
                        .put(
                                "average_rmse",
                                Json.finite(Math.sqrt(block.details().distortion())))
                        .put("contributors", block.contributors().size())
                        .put(
                                "rate",
                                rated == null
                                        ? null
                                        : rated.perSample(rated.traffic().descriptionBits()))
                        .put(
                                "all_rate",
                                rated == null
                                        ? null
                                        : rated.perSample(rated.traffic().allBits())))));
    }

    @Override
    public void event(Event event) {
        if (event.kind() == Event.Kind.JOINED || event.kind() == Event.Kind.LOST) {
            setStatus(event.node(), event.kind() == Event.Kind.JOINED);
        }
    }

    /** The broker may still hold "online" from before a restart. */
    @Override
    public void expected(String node) {
        setStatus(node, false);
    }

    private void setStatus(String node, boolean online) {
        String level = topicLevel(node);
        Outbox.Message message =
                Outbox.Message.retained(broker.topic("node/" + level + "/status"), online ? "online" : "offline");
        if (nodes.size() < 2 * RunConfig.MAX_MEMBERS || nodes.containsKey(level)) {
            nodes.put(level, message);
        }
        outbox.add(message);
    }

    /** Percent-encoded, so that a / or + or # in a name is not part of the topic's structure. */
    static String topicLevel(String name) {
        return URLEncoder.encode(name, StandardCharsets.UTF_8).replace("+", "%20");
    }

    @Override
    public void close() {
        publisher.close();
    }

    private List<Outbox.Message> initialMessages() {
        List<Outbox.Message> messages = new ArrayList<>(discovery.messages(broker, info.version()));
        messages.addAll(nodes.values());
        return messages;
    }
}
