package io.meanmesh.cli.run;

import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.console.json.JsonWriter;
import io.meanmesh.coordinator.run.RunPlan;
import io.meanmesh.coordinator.run.Traffic;
import io.meanmesh.simulator.Outcome;
import io.meanmesh.simulator.field.Fault;
import io.meanmesh.simulator.field.FieldReport;
import java.io.PrintWriter;
import org.jspecify.annotations.Nullable;

/** A run, for programs. */
final class JsonReport {
    private JsonReport() {}

    /** @param field null unless radios or faults were simulated */
    static void print(Outcome outcome, @Nullable FieldReport field, PrintWriter out) {
        JsonWriter.print(out, json -> {
            run(outcome, json);
            if (field != null) {
                field(outcome.plan(), field, json);
            }
            json.objects("block_results", outcome.blocks(), (entry, block) -> block(outcome, block, entry));
        });
    }

    private static void run(Outcome outcome, JsonWriter json) {
        RunPlan plan = outcome.plan();
        Traffic traffic = outcome.traffic();
        json.field("protocol", plan.protocol().name())
                .field("codec", plan.method().codec().name())
                .field("real_code", plan.method().codec().real())
                .field("seed", plan.method().seed())
                .field("nodes", plan.nodes())
                .field("edges", plan.graph().edgeCount())
                .field("blocks", outcome.blocks().size())
                .field("samples", outcome.samples())
                .field("rounds", traffic.rounds())
                .field("messages", traffic.messages())
                .field(
                        "target_distortion",
                        plan.target() instanceof Target.Distortion wanted ? wanted.meanSquare() : null)
                .field("budget", plan.target() instanceof Target.Budget budget ? budget.bitsPerSample() : null)
                .field("distortion", outcome.distortion())
                .field("audited_distortion", outcome.auditedDistortion())
                .field("met", outcome.met())
                .field("reason", outcome.reason().orElse(null))
                .field("rate", outcome.rate())
                .field("wire_rate", outcome.wireRate())
                .field("control_rate", outcome.controlRate())
                .field("largest_message_bits", traffic.largestMessageBits())
                .field(
                        "filled_readings",
                        outcome.blocks().stream()
                                .mapToLong(Outcome.Block::filled)
                                .sum());
    }

    private static void block(Outcome outcome, Outcome.Block block, JsonWriter json) {
        json.field("index", block.index())
                .field("samples", block.length())
                .strings("contributors", block.contributors())
                .field("filled_readings", block.filled())
                .field("attempts", block.attempts())
                .field("rounds", block.traffic().rounds())
                .field("distortion", block.distortion())
                .field("audited_distortion", block.auditedDistortion())
                .field("rate", outcome.rate(block))
                .field("met", outcome.met(block));
    }

    private static void field(RunPlan plan, FieldReport field, JsonWriter json) {
        json.field("radio", field.radio().name())
                .field("seconds", field.seconds())
                .field("seconds_to_converge", field.meanSecondsToConverge())
                .field("most_seconds_to_converge", field.mostSecondsToConverge())
                .field("airtime_seconds", field.airSeconds())
                .field("packets", field.packets())
                .field("retries", field.retries())
                .field("retry_rate", field.retryBits() / ((double) plan.nodes() * plan.samples()))
                .field("energy_joules", field.joules())
                .field("busiest_node", field.busiest().name())
                .objects(
                        "node_results",
                        field.nodes(),
                        (entry, node) -> entry.field("name", node.name())
                                .field("send_seconds", node.sendSeconds())
                                .field("receive_seconds", node.hearSeconds())
                                .field("energy_joules", node.joules()))
                .objects("faults", field.incidents(), (entry, incident) -> {
                    Fault fault = incident.fault();
                    entry.field("fault", fault.kind().word())
                            .field("at_seconds", incident.seconds())
                            .field(
                                    "for_seconds",
                                    fault.duration() == null
                                            ? null
                                            : fault.duration().toNanos() / 1e9)
                            .strings(
                                    "nodes",
                                    fault.hosts().stream()
                                            .map(host -> FaultScript.hostName(plan, host))
                                            .toList());
                });
    }
}
