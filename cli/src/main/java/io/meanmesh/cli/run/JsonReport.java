package io.meanmesh.cli.run;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.averaging.live.Parameters;
import io.meanmesh.averaging.quantity.Quantity;
import io.meanmesh.console.json.Json;
import io.meanmesh.coordinator.journal.BlockJson;
import io.meanmesh.coordinator.run.QuantitySettings;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.coordinator.run.Traffic;
import io.meanmesh.simulator.BlockOutcome;
import io.meanmesh.simulator.Outcome;
import io.meanmesh.simulator.QuantityOutcome;
import io.meanmesh.simulator.field.Fault;
import io.meanmesh.simulator.field.FieldReport;
import java.io.PrintWriter;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Prints the report of {@code run --json} and {@code simulate --json}. docs/reference/usage.md lists the fields. */
final class JsonReport {
    private JsonReport() {}

    /** @param fieldReport null unless radios or faults were simulated */
    static void print(Outcome outcome, @Nullable FieldReport fieldReport, PrintWriter out) {
        ObjectNode json = summary(outcome);
        json.set("warnings", outcome.warnings().toJson());
        if (fieldReport != null) {
            putRadioAndFaults(json, outcome, fieldReport);
        }
        List<List<Boolean>> met =
                outcome.quantities().stream().map(QuantityOutcome::blocksMet).toList();
        json.set(
                "block_results",
                Json.lazyArray(
                        IntStream.range(0, outcome.blocks().size()).boxed().toList(),
                        index -> block(outcome, met, index)));
        Json.print(json, out);
    }

    private static ObjectNode summary(Outcome outcome) {
        RunSetup setup = outcome.setup();
        Traffic traffic = outcome.traffic();
        ObjectNode json = Json.document()
                .put("protocol", setup.protocol().name())
                .put("codec", setup.method().codec().name())
                .put("real_code", setup.method().codec().real())
                .put("seed", setup.method().seed())
                .put("nodes", setup.nodes())
                .put("edges", setup.graph().edgeCount())
                .put("blocks", outcome.blocks().size())
                .put("samples", outcome.samples())
                .put("rounds", traffic.rounds())
                .put("messages", traffic.messages())
                .put("delay_samples", setup.blockLength())
                .put("rate", outcome.rate())
                .put("wire_rate", outcome.wireRate())
                .put("control_rate", outcome.controlRate())
                .put("all_rate", outcome.wireRate() + outcome.controlRate())
                .put("startup_bytes", outcome.startup().bytes())
                .put("steady_rate", outcome.steadyRate())
                .put("frames", traffic.frames())
                .put("largest_message_bits", traffic.largestMessageBits());
        Parameters.of(setup.protocol())
                .forEach((name, value) -> json.withObjectProperty("parameters").put(name, value));
        return BlockJson.putEach(
                        json, outcome.quantities(), part -> part.quantity().name(), JsonReport::putAccuracy)
                .put("met", outcome.met())
                .put("reason", outcome.reason().orElse(null));
    }

    private static void putAccuracy(ObjectNode json, QuantityOutcome outcome) {
        QuantitySettings settings = QuantitySettings.of(outcome.quantity());
        json.put("unit", outcome.unit())
                .put("target_distortion", settings.targetDistortion())
                .put("budget", settings.budget())
                .put("max_error", settings.maxError())
                .put("distortion", outcome.distortion())
                .put("largest_error", outcome.largestError())
                .put("audited_distortion", outcome.auditedDistortion())
                .put("average_distortion", outcome.averageDistortion())
                .put("audited_average_distortion", outcome.auditedAverageDistortion())
                .put("met", outcome.met())
                .put("reason", outcome.reason().orElse(null))
                .put("filled_readings", outcome.filled());
        putOrigin(json, outcome.quantity(), outcome.holder());
    }

    private static void putOrigin(ObjectNode json, Quantity quantity, String holder) {
        if (!quantity.zone().isEmpty()) {
            json.put("zone", quantity.zone());
        }
        if (quantity.aggregate().namesNode()) {
            json.put("node", holder.isEmpty() ? null : holder);
        }
    }

    /** @param met for each quantity and block */
    private static ObjectNode block(Outcome outcome, List<List<Boolean>> met, int index) {
        BlockOutcome block = outcome.blocks().get(index);
        ObjectNode json = Json.object()
                .put("index", block.slot().index())
                .put("samples", block.length())
                .put("attempts", block.attempts())
                .put("rounds", block.traffic().rounds())
                .put("rate", outcome.rate(block));
        List<QuantityOutcome> parts = outcome.quantities();
        BlockJson.putEach(
                json,
                IntStream.range(0, parts.size()).boxed().toList(),
                part -> parts.get(part).quantity().name(),
                (own, part) -> putAccuracy(
                        own,
                        parts.get(part).quantity(),
                        parts.get(part).blocks().get(index),
                        met.get(part).get(index)));
        return json.put("met", met.stream().allMatch(part -> part.get(index)));
    }

    private static void putAccuracy(ObjectNode json, Quantity quantity, BlockOutcome block, boolean met) {
        putOrigin(json, quantity, block.nodes().holder());
        block.nodes().contributors().forEach(json.putArray("contributors")::add);
        json.put("filled_readings", block.nodes().filled())
                .put("distortion", block.errors().truth().distortion())
                .put("audited_distortion", block.errors().audit().distortion())
                .put("average_distortion", block.errors().truth().averageDistortion())
                .put("audited_average_distortion", block.errors().audit().averageDistortion())
                .put("shortfall", block.shortfall())
                .put("met", met);
    }

    private static void putRadioAndFaults(ObjectNode json, Outcome outcome, FieldReport report) {
        RunSetup setup = outcome.setup();
        json.put("radio", report.radio().name())
                .put("seconds", report.seconds())
                .put("seconds_to_converge", report.meanSecondsToConverge())
                .put("most_seconds_to_converge", report.maxSecondsToConverge())
                .put("airtime_seconds", report.airSeconds())
                .put("packets", report.packets())
                .put("retries", report.retries())
                .put("retry_rate", outcome.perSample(report.retryBits()))
                .put("energy_joules", report.joules())
                .put("busiest_node", report.busiest().name())
                .put("battery_days", report.shortestLived().batteryDays());
        FieldReport.Channel channel = report.channel();
        if (channel != null) {
            json.put("collisions", channel.collisions()).put("duty_cycle", channel.dutyCycle());
        }
        FieldReport.LiveChecks checks = report.liveChecks();
        if (checks != null) {
            json.putObject("live_checks")
                    .put("answers", checks.answers())
                    .put("recovery_heartbeats", checks.recoveryHeartbeats())
                    .put("seconds_until_live", checks.secondsUntilLive())
                    .put("breach", checks.breach().isEmpty() ? null : checks.breach());
        }
        json.set(
                "node_results",
                Json.lazyArray(IntStream.range(0, report.nodes().size()).boxed().toList(), node -> node(report, node)));
        json.set("faults", Json.lazyArray(report.incidents(), incident -> fault(setup, incident)));
    }

    private static ObjectNode node(FieldReport report, int index) {
        FieldReport.Node node = report.nodes().get(index);
        ObjectNode json = Json.object()
                .put("name", node.name())
                .put("send_seconds", node.sendSeconds())
                .put("receive_seconds", node.receiveSeconds())
                .put("idle_seconds", node.idleSeconds())
                .put("energy_joules", node.joules())
                .put("idle_joules", node.idleJoules())
                .put("battery_days", node.batteryDays());
        FieldReport.Channel channel = report.channel();
        return channel == null
                ? json
                : json.put("duty_cycle", channel.dutyCycles().get(index));
    }

    private static ObjectNode fault(RunSetup setup, FieldReport.Incident incident) {
        Fault fault = incident.fault();
        ObjectNode json = Json.object()
                .put("fault", fault.kind().word())
                .put("at_seconds", incident.seconds())
                .put(
                        "for_seconds",
                        fault.duration() == null ? null : fault.duration().toNanos() / 1e9);
        ArrayNode nodes = json.putArray("nodes");
        fault.hosts().forEach(host -> nodes.add(FaultScript.hostName(setup, host)));
        return json;
    }
}
