package io.meanmesh.coordinator.report;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.console.json.Json;
import io.meanmesh.coordinator.journal.BlockJson;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.BlockSettings;
import io.meanmesh.coordinator.run.Traffic;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A run's report so far, in constant memory. */
public final class Totals {
    private final WarningLog warnings = new WarningLog();
    private ObjectNode latest = Json.object();
    private Traffic traffic = Traffic.NONE;
    private long blocks;
    private long nextBlock;
    private long missed;
    private long redone;
    private long samples;
    private long nodeSamples;
    private long averagedSamples;
    private long unauditedSamples;
    private long filled;
    private double squaredError;
    private double auditedError;
    private double averageError;
    private double auditedAverageError;
    private long auditedAverageSamples;
    private double averageShare;
    private double targetShare;
    private @Nullable String reason;

    /** Goes on from an earlier {@link #toJson}. */
    public static Totals from(JsonNode json) {
        Totals totals = new Totals();
        totals.latest = json.deepCopy();
        totals.warnings.restore(json.path("warnings"));
        totals.blocks = json.path("blocks").asLong();
        totals.nextBlock = json.path("next_block").asLong();
        totals.missed = json.path("missed_blocks").asLong();
        totals.redone = json.path("redone_blocks").asLong();
        totals.samples = json.path("samples").asLong();
        totals.nodeSamples = json.path("node_samples").asLong();
        totals.averagedSamples = json.path("averaged_samples").asLong();
        totals.filled = json.path("filled_readings").asLong();
        totals.reason = json.path("reason").textValue();
        totals.traffic = new Traffic(
                json.path("rounds").asLong(),
                json.path("messages").asLong(),
                json.path("payload_bits").asLong(),
                json.path("wire_bits").asLong(),
                json.path("control_bits").asLong(),
                json.path("largest_message_bits").asLong(),
                json.path("frames").asLong());
        if (totals.averagedSamples > 0) {
            totals.squaredError =
                    totals.averagedSamples * json.path("distortion").asDouble(Double.NaN);
            totals.unauditedSamples = json.path("unaudited_samples").asLong();
            totals.auditedError = (totals.averagedSamples - totals.unauditedSamples)
                    * json.path("audited_distortion").asDouble();
            totals.targetShare =
                    totals.averagedSamples * json.path("target_share").asDouble();
            totals.averageShare =
                    totals.averagedSamples * json.path("average_target_share").asDouble();
            totals.averageError =
                    totals.averagedSamples * json.path("average_distortion").asDouble(Double.NaN);
            totals.auditedAverageSamples = json.path("audited_average_samples").asLong();
            totals.auditedAverageError = totals.auditedAverageSamples
                    * json.path("audited_average_distortion").asDouble();
        }
        return totals;
    }

    public WarningLog warnings() {
        return warnings;
    }

    /** Takes the place of the unit that was known at the start. */
    public void setUnit(String unit) {
        latest.put("unit", unit);
    }

    /** The settings now in force. */
    public void setSettings(BlockSettings settings) {
        latest.put("protocol", settings.protocol())
                .put("codec", settings.codec())
                .put("nodes", settings.nodes())
                .put("target_distortion", Json.finite(settings.targetDistortion()))
                .put("max_error", Json.finite(settings.maxError()))
                .put("budget", Json.finite(settings.budget()));
    }

    public void add(FinishedBlock finished) {
        BlockResult block = finished.block();
        setSettings(block.settings());
        latest.put("delay_samples", block.delay());
        traffic = traffic.plus(block.traffic());
        blocks++;
        nextBlock = block.index() + 1;
        missed += finished.met() ? 0 : 1;
        redone += block.attempts() > 1 ? 1 : 0;
        samples += block.length();
        nodeSamples += (long) block.settings().nodes() * block.length();
        filled += block.filled();
        reason = finished.met() ? reason : block.shortfall();
        if (block.average() != null) {
            averagedSamples += block.length();
            squaredError += finished.distortion() * block.length();
            // A fault may cut a live plan's first audit short.
            if (!Double.isNaN(block.auditedDistortion())) {
                auditedError += block.auditedDistortion() * block.length();
            } else {
                unauditedSamples += block.length();
            }
            double share = finished.bestDistortion() / block.settings().targetDistortion();
            targetShare += Double.isNaN(share) ? 0 : share * block.length();
            addOwnError(finished);
        }
    }

    private void addOwnError(FinishedBlock finished) {
        BlockResult block = finished.block();
        averageError += finished.averageDistortion() * block.length();
        if (!Double.isNaN(block.details().distortion())) {
            auditedAverageError += block.details().distortion() * block.length();
            auditedAverageSamples += block.length();
        }
        double share = finished.bestAverageDistortion() / block.settings().targetDistortion();
        averageShare += Double.isNaN(share) ? 0 : share * block.length();
    }

    /** Takes the traffic of the whole run, which includes what belongs to no block. */
    public void setTraffic(Traffic all) {
        traffic = all;
    }

    /** The index after the last block's. */
    public long nextBlock() {
        return nextBlock;
    }

    /** Whether the target is met so far, by the truth where it is known and else by the audit. */
    public boolean met() {
        if (averagedSamples == 0) {
            return missed == 0 && (blocks == 0 || !latest.hasNonNull("target_distortion"));
        }
        return missed == 0 && new Target.Distortion(1).metByRun(Math.max(targetShare, averageShare) / averagedSamples);
    }

    public ObjectNode toJson(RunInfo info) {
        ObjectNode json = Json.object().put("format", BlockJson.FORMAT);
        List.of("protocol", "codec", "nodes", "target_distortion", "max_error", "budget", "delay_samples")
                .forEach(key -> json.set(key, latest.get(key)));
        json.set("warnings", warnings.toJson());
        return json.put("seed", info.seed())
                .put("unit", info.unit().isEmpty() ? latest.path("unit").asText() : info.unit())
                .put("blocks", blocks)
                .put("samples", samples)
                .put("rounds", traffic.rounds())
                .put("messages", traffic.messages())
                .put("distortion", Json.finite(squaredError / averagedSamples))
                .put("audited_distortion", Json.finite(auditedError / (averagedSamples - unauditedSamples)))
                .put("average_distortion", Json.finite(averageError / averagedSamples))
                .put("audited_average_distortion", Json.finite(auditedAverageError / auditedAverageSamples))
                .put("met", met())
                .put("reason", reason)
                .put("rate", perSample(traffic.descriptionBits()))
                .put("wire_rate", perSample(traffic.wireBits()))
                .put("control_rate", perSample(traffic.controlBits()))
                .put("all_rate", perSample(traffic.allBits()))
                .put("frames", traffic.frames())
                .put("largest_message_bits", traffic.largestMessageBits())
                .put("filled_readings", filled)
                .put("next_block", nextBlock)
                .put("missed_blocks", missed)
                .put("redone_blocks", redone)
                .put("target_share", Json.finite(targetShare / averagedSamples))
                .put("average_target_share", Json.finite(averageShare / averagedSamples))
                .put("audited_average_samples", auditedAverageSamples)
                .put("node_samples", nodeSamples)
                .put("averaged_samples", averagedSamples)
                .put("unaudited_samples", unauditedSamples)
                .put("payload_bits", traffic.descriptionBits())
                .put("wire_bits", traffic.wireBits())
                .put("control_bits", traffic.controlBits());
    }

    private @Nullable Double perSample(long bits) {
        return Json.finite((double) bits / nodeSamples);
    }
}
