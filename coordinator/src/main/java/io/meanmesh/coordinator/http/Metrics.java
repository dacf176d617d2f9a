package io.meanmesh.coordinator.http;

import com.fasterxml.jackson.databind.JsonNode;
import io.meanmesh.averaging.quantity.Quantity;
import io.meanmesh.console.http.Response;
import io.meanmesh.coordinator.dashboard.Dashboard;
import io.meanmesh.coordinator.dashboard.NodeRow;
import io.meanmesh.coordinator.radio.RadioLink;
import io.meanmesh.coordinator.report.FinishedBlock;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.Event;
import io.meanmesh.coordinator.run.QuantityResult;
import io.meanmesh.coordinator.run.RadioHealth;
import io.meanmesh.coordinator.run.Verified;
import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.prometheus.metrics.model.snapshots.CounterSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Prometheus metrics, made from the dashboard at each scrape, so that they cost nothing in between. */
final class Metrics {
    private final MetricSnapshots.Builder all = MetricSnapshots.builder();

    private Metrics() {}

    static Response scrape(Dashboard.Snapshot now) {
        Metrics metrics = new Metrics();
        metrics.run(now.report(), now.paused());
        metrics.nodes(now.nodes());
        metrics.radios(now.nodes());
        if (now.newest() != null) {
            metrics.newest(now.newest().block(), now.lastAt());
        }
        if (now.last() != null) {
            metrics.rates(now.last().block());
            metrics.verified(now.last());
        }
        PrometheusTextFormatWriter writer = PrometheusTextFormatWriter.create();
        ByteArrayOutputStream text = new ByteArrayOutputStream();
        try {
            writer.write(text, metrics.all.build());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return new Response(200, writer.getContentType(), text.toByteArray(), Map.of());
    }

    private void run(JsonNode report, boolean paused) {
        gauge("paused", "1 while an operator has paused the run.", one(paused ? 1 : 0));
        total(report, "blocks", "Blocks finished.");
        total(report, "missed_blocks", "Blocks that missed their target.");
        total(report, "redone_blocks", "Blocks that a fault made start again.");
        total(report, "samples", "Samples of the average.");
        total(report, "rounds", "Exchanges between neighbours.");
        counter(
                "traffic_bytes",
                "Descriptions (payload); all between nodes, with payload (wire); with the coordinator (control).",
                Stream.of("payload", "wire", "control")
                        .collect(Collectors.toMap(
                                kind -> Labels.of("kind", kind),
                                kind -> report.path(kind + "_bits").asDouble() / 8)));
    }

    private void total(JsonNode report, String name, String help) {
        counter(name, help, one(report.path(name).asDouble()));
    }

    private void newest(BlockResult block, Instant at) {
        gauge("average", "The latest sample of the average.", each(block, QuantityResult::lastValue));
        gauge(
                "extreme",
                "The same for a minimum or maximum, with its node.",
                block.quantities().stream()
                        .filter(part -> !part.lastHolder().isEmpty())
                        .collect(Collectors.toMap(
                                part -> label(part.name()).add("node", part.lastHolder()), QuantityResult::lastValue)));
        gauge(
                "audited_distortion",
                "The last block's mean square error, by the audit.",
                each(block, part -> part.audit().distortion()));
        gauge(
                "average_distortion",
                "The same for the stored average.",
                each(block, part -> part.audit().averageDistortion()));
        gauge(
                "target_distortion",
                "The mean square error to reach.",
                each(block, part -> part.settings().targetDistortion()));
        gauge(
                "contributors",
                "Nodes whose readings are in the last block.",
                each(block, part -> part.contributors().size()));
        gauge("last_block_timestamp_seconds", "When the last block was finished.", one(at.toEpochMilli() / 1e3));
        gauge(
                "block_span_seconds",
                "The time that a block's samples cover.",
                one(block.length() * (block.slot().intervalNanos() / 1e9)));
    }

    private void rates(BlockResult block) {
        gauge(
                "all_rate",
                "All bytes of the last block, as bits for each node and sample.",
                one(block.perSample(block.traffic().allBits())));
        gauge(
                "rate",
                "The last block's bits for each node and sample.",
                Map.of(
                        Labels.of("kind", "payload"),
                                block.perSample(block.traffic().descriptionBits()),
                        Labels.of("kind", "wire"),
                                block.perSample(block.traffic().wireBits()),
                        Labels.of("kind", "control"),
                                block.perSample(block.traffic().controlBits())));
    }

    private void verified(FinishedBlock last) {
        Verified verified = last.block().verified();
        if (!verified.quantities().isEmpty()) {
            gauge(
                    "verify_rate",
                    "What verifying took, as bits for each node and sample.",
                    one(last.block().perSample(verified.bits())));
            gauge(
                    "distortion",
                    "The last block's true mean square error.",
                    last.parts().stream()
                            .collect(Collectors.toMap(
                                    part -> label(part.name()),
                                    part -> part.truth().distortion())));
        }
    }

    private void nodes(List<NodeRow> nodes) {
        gauge(
                "node_maintenance",
                "1 while the node is in maintenance.",
                each(nodes, node -> node.maintenance() ? 1 : 0));
        gauge(
                "node_up",
                "1 if the node takes part.",
                each(nodes, node -> node.state().equals(NodeRow.UP) ? 1 : 0));
        gauge(
                "node_clock_skew_seconds",
                "How far its grid was ahead when last corrected.",
                each(nodes, node -> node.health().skewSeconds()));
        gauge("node_level", "The median of its latest readings.", levels(nodes));
        gauge("node_warning", "1 while its unit, its level or its lack of change is in doubt.", warnings(nodes));
        counter(
                "node_all_bytes",
                "All that it wrote to neighbours, or exchanged with the coordinator.",
                each(nodes, node -> (double) node.allBytes()));
        counter("node_sent_bytes", "Descriptions that it sent.", each(nodes, node -> node.sentBits() / 8.0));
        counter("node_dropped_samples", "Samples that its full spool let go.", each(nodes, node ->
                (double) node.health().dropped()));
        Map<Labels, Double> missing = new HashMap<>();
        nodes.forEach(node -> node.health()
                .missing()
                .forEach((reason, count) ->
                        missing.put(Labels.of("node", node.name(), "reason", reason), (double) count)));
        counter("node_missing_samples", "Samples that its sensor did not give.", missing);
    }

    private void radios(List<NodeRow> nodes) {
        Map<Labels, Double> dutyCycles = new HashMap<>();
        Map<Labels, Double> limits = new HashMap<>();
        Map<Labels, Double> widened = new HashMap<>();
        Map<Labels, Double> deliveries = new HashMap<>();
        Map<String, RadioHealth> radios = new HashMap<>();
        for (NodeRow node : nodes) {
            RadioHealth radio = Objects.requireNonNullElse(node.radio(), RadioHealth.UNKNOWN);
            Labels labels = Labels.of("node", node.name());
            dutyCycles.put(labels, radio.dutyCycle());
            limits.put(labels, radio.limit());
            widened.put(labels, Double.isNaN(radio.dutyCycle()) ? Double.NaN : radio.isWidened() ? 1 : 0);
            radios.put(node.name(), radio);
            radio.deliveries().forEach((from, share) -> deliveries.put(labels.add("from", from), share));
        }
        gauge("node_duty_cycle", "The share of the last hour that its radio spent sending.", dutyCycles);
        gauge("node_duty_cycle_limit", "The share that it may spend.", limits);
        gauge("node_bands_widened", "1 for an hour after its duty cycle has run short.", widened);
        gauge("link_delivery", "The share of a neighbour's packets that arrive at the node.", deliveries);
        links(RadioLink.of(radios));
    }

    private void links(List<RadioLink> links) {
        Map<Labels, Double> roundTrips = new HashMap<>();
        Map<Labels, Double> needed = new HashMap<>();
        for (RadioLink link : links) {
            Labels labels = Labels.of("node", link.node(), "peer", link.peer());
            roundTrips.put(labels, link.roundTrip());
            needed.put(labels, link.isNeeded() ? 1.0 : 0.0);
        }
        gauge("link_round_trip", "The chance that a packet and its acknowledgement both cross the link.", roundTrips);
        gauge("link_needed", "1 if no path of better links joins its ends.", needed);
    }

    private static Map<Labels, Double> levels(List<NodeRow> nodes) {
        Map<Labels, Double> values = new HashMap<>();
        nodes.forEach(node -> node.sensors()
                .forEach(sensor -> values.put(
                        inZone(label(sensor.sensed()).add("node", node.name()), node.zone()), sensor.level())));
        return values;
    }

    private static Map<Labels, Double> warnings(List<NodeRow> nodes) {
        Map<Labels, Double> values = new HashMap<>();
        for (NodeRow node : nodes) {
            for (Event.Kind kind : List.of(Event.Kind.UNIT, Event.Kind.OUTLIER, Event.Kind.STUCK)) {
                values.put(
                        inZone(Labels.of("node", node.name(), "kind", kind.word()), node.zone()),
                        node.warnings().stream().anyMatch(warning -> warning.kind() == kind) ? 1.0 : 0.0);
            }
        }
        return values;
    }

    /** A cluster that names no quantities has no label for them. */
    private static Labels label(String quantity) {
        return quantity.isEmpty()
                ? Labels.EMPTY
                : inZone(Labels.of("quantity", Quantity.withoutZone(quantity)), Quantity.zoneOf(quantity));
    }

    private static Labels inZone(Labels labels, String zone) {
        return zone.isEmpty() ? labels : labels.add("zone", zone);
    }

    private static Map<Labels, Double> each(BlockResult block, ToDoubleFunction<QuantityResult> value) {
        return block.quantities().stream().collect(Collectors.toMap(part -> label(part.name()), value::applyAsDouble));
    }

    private static Map<Labels, Double> one(double value) {
        return Map.of(Labels.EMPTY, value);
    }

    private static Map<Labels, Double> each(List<NodeRow> nodes, ToDoubleFunction<NodeRow> value) {
        return nodes.stream()
                .collect(Collectors.toMap(
                        node -> inZone(Labels.of("node", node.name()), node.zone()), value::applyAsDouble));
    }

    /** What is unknown is left out. */
    private void gauge(String name, String help, Map<Labels, Double> values) {
        GaugeSnapshot.Builder gauge =
                GaugeSnapshot.builder().name("meanmesh_" + name).help(help);
        values.forEach((labels, value) -> {
            if (!value.isNaN()) {
                gauge.dataPoint(new GaugeSnapshot.GaugeDataPointSnapshot(value, labels, null));
            }
        });
        all.metricSnapshot(gauge.build());
    }

    private void counter(String name, String help, Map<Labels, Double> values) {
        CounterSnapshot.Builder counter =
                CounterSnapshot.builder().name("meanmesh_" + name).help(help);
        values.forEach((labels, value) ->
                counter.dataPoint(new CounterSnapshot.CounterDataPointSnapshot(Math.max(0, value), labels, null, 0)));
        all.metricSnapshot(counter.build());
    }
}
