package io.meanmesh.coordinator.journal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.console.json.Json;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.BlockSettings;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.coordinator.run.Traffic;
import java.time.Instant;
import java.util.Arrays;

/** A block as one JSON object, for the journal and for whatever else stores or streams it. */
public final class BlockJson {
    /** Fields may be added within a version. */
    public static final int FORMAT = 1;

    private BlockJson() {}

    public static ObjectNode write(BlockResult block) {
        ObjectNode json = summary(block);
        if (block.average() == null) {
            json.putNull("average");
        } else {
            Arrays.stream(block.average()).forEach(json.putArray("average")::add);
        }
        if (block.details().filled().length > 0) {
            Arrays.stream(block.details().filled()).forEach(json.putArray("filled")::add);
        }
        return json;
    }

    /** All but the average. */
    public static ObjectNode summary(BlockResult block) {
        BlockSlot slot = block.slot();
        Traffic traffic = block.traffic();
        ObjectNode json = Json.object()
                .put("format", FORMAT)
                .put("index", slot.index())
                .put("first_tick", slot.firstTick())
                .put("samples", slot.length())
                .put("time", slot.intervalNanos() == 0 ? null : slot.time(0).toString())
                .put("interval_nanos", slot.intervalNanos())
                .put("protocol", block.settings().protocol())
                .put("codec", block.settings().codec())
                .put("nodes", block.settings().nodes())
                .put("target_distortion", Json.finite(block.settings().targetDistortion()))
                .put("budget", Json.finite(block.settings().budget()))
                .put("audited_distortion", Json.finite(block.auditedDistortion()))
                .put("audited_average_distortion", Json.finite(block.details().distortion()))
                .put("shortfall", block.shortfall())
                .put("filled_readings", block.filled())
                .put("attempts", block.attempts())
                .put("rounds", traffic.rounds())
                .put("messages", traffic.messages())
                .put("rate", block.perSample(traffic.descriptionBits()))
                .put("wire_rate", block.perSample(traffic.wireBits()))
                .put("control_rate", block.perSample(traffic.controlBits()))
                .put("all_rate", block.perSample(traffic.allBits()))
                .put("frames", traffic.frames())
                .put("largest_message_bits", traffic.largestMessageBits());
        if (block.settings().isLive()) {
            json.put("live_block", block.settings().liveBlock())
                    .put("max_error", Json.finite(block.settings().maxError()));
        }
        if (block.settings().target() instanceof Target.FixedPlan plan) {
            json.put("planned_rounds", plan.rounds()).put("local_distortion", plan.localDistortion());
        }
        block.members().forEach(json.putArray("members")::add);
        block.contributors().forEach(json.putArray("contributors")::add);
        return json;
    }

    /** Throws IllegalArgumentException, or an exception of {@link Target} or {@link Instant}, at what is no block. */
    public static BlockResult read(JsonNode json) {
        BlockSlot slot = new BlockSlot(
                json.required("index").asLong(),
                json.required("first_tick").asLong(),
                json.required("samples").asInt(),
                json.hasNonNull("time")
                        ? Instant.parse(json.get("time").asText()).toEpochMilli()
                        : 0,
                json.required("interval_nanos").asLong());
        BlockSettings settings = new BlockSettings(
                json.required("protocol").asText(),
                json.required("codec").asText(),
                target(json),
                json.required("nodes").asInt(),
                json.path("live_block").asInt());
        double samples = (double) settings.nodes() * slot.length();
        Traffic traffic = new Traffic(
                json.path("rounds").asLong(),
                json.path("messages").asLong(),
                Math.round(samples * json.path("rate").asDouble()),
                Math.round(samples * json.path("wire_rate").asDouble()),
                Math.round(samples * json.path("control_rate").asDouble()),
                json.path("largest_message_bits").asLong(),
                json.path("frames").asLong());
        return new BlockResult(
                slot,
                settings,
                json.path("members").valueStream().map(JsonNode::asText).toList(),
                json.path("contributors").valueStream().map(JsonNode::asText).toList(),
                json.path("filled_readings").asLong(),
                json.path("attempts").asInt(),
                traffic,
                json.path("audited_distortion").asDouble(Double.NaN),
                json.path("shortfall").textValue(),
                json.hasNonNull("average")
                        ? json.get("average")
                                .valueStream()
                                .mapToDouble(JsonNode::asDouble)
                                .toArray()
                        : null,
                new BlockResult.Details(
                        json.path("audited_average_distortion").asDouble(Double.NaN),
                        json.path("filled")
                                .valueStream()
                                .mapToInt(JsonNode::asInt)
                                .toArray()));
    }

    private static Target target(JsonNode json) {
        if (json.hasNonNull("target_distortion")) {
            return new Target.Distortion(json.get("target_distortion").asDouble());
        }
        if (json.hasNonNull("max_error")) {
            return new Target.MaxError(json.get("max_error").asDouble());
        }
        return json.hasNonNull("budget")
                ? new Target.Budget(json.get("budget").asDouble())
                : new Target.FixedPlan(
                        json.required("planned_rounds").asInt(),
                        json.required("local_distortion").asDouble());
    }
}
