package io.meanmesh.coordinator.mqtt;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.averaging.quantity.Quantity;
import io.meanmesh.console.json.Json;
import io.meanmesh.coordinator.report.FinishedBlock;
import io.meanmesh.coordinator.report.RunInfo;
import io.meanmesh.coordinator.report.Sink;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.coordinator.run.Event;
import io.meanmesh.coordinator.run.QuantityResult;
import io.meanmesh.coordinator.run.RunConfig;
import io.meanmesh.coordinator.run.RunSetup;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Publishes a run to MQTT. docs/reference/telemetry.md lists the topics. */
public final class MqttSink implements Sink {
    private static final long OUTBOX_BYTES = 16 << 20;

    private final Broker broker;
    private final RunInfo info;
    private final Outbox outbox = new Outbox(OUTBOX_BYTES);
    private final Map<String, Outbox.Message> nodes = new ConcurrentHashMap<>();
    private final Publisher publisher;
    private final @Nullable DiscoveryPublisher discovery;

    /** By sensed quantity. */
    private final Map<String, String> units = new HashMap<>();

    /** For each quantity; none until the first block begins. */
    private List<Discovery> discoveries = List.of();

    /** A live plan's last stretch; null before the first. */
    private @Nullable BlockResult lastTraffic;

    /**
     * Starts to connect, and does not wait for it.
     *
     * @param discoveryPrefix under which Home Assistant is told of the sensors; null to tell it nothing
     */
    public MqttSink(Broker broker, @Nullable String discoveryPrefix, RunInfo info) {
        this.broker = broker;
        this.info = info;
        units.put("", info.unit());
        publisher = new Publisher(broker, outbox, () -> List.copyOf(nodes.values()));
        publisher.start();
        discovery =
                discoveryPrefix == null ? null : new DiscoveryPublisher(new Discovery.Topics(discoveryPrefix, broker));
        if (discovery != null) {
            discovery.start();
        }
    }

    @Override
    public void begun(BlockSlot slot, RunSetup setup, List<String> members) {
        announce(setup.quantities().shown().stream()
                .map(quantity -> new Discovery(
                        quantity.name(),
                        unit(quantity.name()),
                        quantity.target().accuracy(),
                        slot.intervalNanos() * setup.blockLength()))
                .toList());
    }

    @Override
    public void unit(String sensed, String unit) {
        units.put(sensed, unit);
        announce(discoveries.stream()
                .map(old -> new Discovery(old.quantity(), unit(old.quantity()), old.accuracy(), old.periodNanos()))
                .toList());
    }

    private String unit(String quantity) {
        return units.getOrDefault(Quantity.sensedOf(quantity), "");
    }

    private void announce(List<Discovery> next) {
        if (discovery != null && !next.equals(discoveries)) {
            discoveries = next;
            discovery.announce(next, info.version());
        }
    }

    @Override
    public void publish(FinishedBlock finished) {
        BlockResult block = finished.block();
        long bytes = 1000
                + (long) Double.BYTES * block.length() * (1 + block.names().size())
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
        outbox.add(Outbox.Message.retained(
                broker.topic("average"), Json.line(average(finished, block.headline(), rated))));
        for (QuantityResult part : block.names().isEmpty() ? List.<QuantityResult>of() : block.quantities()) {
            outbox.add(Outbox.Message.retained(
                    Discovery.topic(broker, part.name()),
                    Json.line(average(finished, part, rated).put("quantity", part.name()))));
        }
    }

    private ObjectNode average(FinishedBlock finished, QuantityResult part, @Nullable BlockResult rated) {
        return part.describe(Json.object())
                .put("block", finished.block().index())
                .put("time", finished.time(finished.block().length() - 1))
                .put("value", Json.finite(part.lastValue()))
                .put("unit", unit(part.name()))
                .put("rmse", Json.finite(Math.sqrt(part.audit().distortion())))
                .put("average_rmse", Json.finite(Math.sqrt(part.audit().averageDistortion())))
                .put("contributors", part.contributors().size())
                .put(
                        "rate",
                        rated == null ? null : rated.perSample(rated.traffic().descriptionBits()))
                .put(
                        "all_rate",
                        rated == null ? null : rated.perSample(rated.traffic().allBits()));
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
        String level = Broker.topicLevel(node);
        Outbox.Message message =
                Outbox.Message.retained(broker.topic("node/" + level + "/status"), online ? "online" : "offline");
        if (nodes.size() < 2 * RunConfig.MAX_MEMBERS || nodes.containsKey(level)) {
            nodes.put(level, message);
        }
        outbox.add(message);
    }

    @Override
    public void close() {
        publisher.close();
        if (discovery != null) {
            discovery.close();
        }
    }
}
