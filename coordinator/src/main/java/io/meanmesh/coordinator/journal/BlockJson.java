package io.meanmesh.coordinator.journal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.console.json.Json;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.BlockSettings;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.coordinator.run.Traffic;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;

/** A block as one JSON object, for the journal and for whatever else stores or streams it. */
public final class BlockJson {
    /** Fields may be added within a version. */
    public static final int FORMAT = 1;

    /** Where quantities are named: a list of what differs between them. The block's own fields are the first one's. */
    public static final String QUANTITIES = "quantities";

    private BlockJson() {}

    public static ObjectNode write(BlockResult block) {
        ObjectNode json = summary(block);
        putSamples(json, block);
        for (int i = 0; i < json.path(QUANTITIES).size(); i++) {
            putSamples((ObjectNode) json.get(QUANTITIES).get(i), block.parts().get(i));
        }
        return json;
    }

    private static void putSamples(ObjectNode json, BlockResult block) {
        if (block.average() == null) {
            json.putNull("average");
        } else {
            Arrays.stream(block.average()).forEach(json.putArray("average")::add);
        }
        if (block.details().filled().length > 0) {
            Arrays.stream(block.details().filled()).forEach(json.putArray("filled")::add);
        }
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
            json.put("live_block", block.settings().liveBlock());
        }
        block.members().forEach(json.putArray("members")::add);
        putQuantity(json, block);
        if (!block.quantities().isEmpty()) {
            ArrayNode list = json.putArray(QUANTITIES);
            block.parts().forEach(part -> putQuantity(list.addObject(), part));
        }
        return json;
    }

    private static void putQuantity(ObjectNode json, BlockResult part) {
        BlockSettings settings = part.settings();
        if (!settings.quantity().isEmpty()) {
            json.put("quantity", settings.quantity());
        }
        json.put("target_distortion", Json.finite(settings.targetDistortion()))
                .put("budget", Json.finite(settings.budget()))
                .put("audited_distortion", Json.finite(part.auditedDistortion()))
                .put("audited_average_distortion", Json.finite(part.details().distortion()))
                .put("shortfall", part.shortfall())
                .put("filled_readings", part.filled());
        if (settings.isLive()) {
            json.put("max_error", Json.finite(settings.maxError()));
        }
        if (settings.target() instanceof Target.FixedPlan plan) {
            json.put("planned_rounds", plan.rounds()).put("local_distortion", plan.localDistortion());
        }
        part.contributors().forEach(json.putArray("contributors")::add);
    }

    /** The objects that hold each quantity's fields, in a block or in a run's report. */
    public static List<JsonNode> quantities(JsonNode json) {
        return json.has(QUANTITIES) ? json.get(QUANTITIES).valueStream().toList() : List.of(json);
    }

    /** Throws IllegalArgumentException, or an exception of {@link Target} or {@link Instant}, at what is no block. */
    public static BlockResult read(JsonNode json) {
        return BlockResult.of(
                quantities(json).stream().map(own -> read(json, own)).toList());
    }

    private static BlockResult read(JsonNode json, JsonNode own) {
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
                target(own),
                json.required("nodes").asInt(),
                json.path("live_block").asInt(),
                own.path("quantity").asText());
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
                own.path("contributors").valueStream().map(JsonNode::asText).toList(),
                own.path("filled_readings").asLong(),
                json.path("attempts").asInt(),
                traffic,
                own.path("audited_distortion").asDouble(Double.NaN),
                own.path("shortfall").textValue(),
                own.hasNonNull("average")
                        ? own.get("average")
                                .valueStream()
                                .mapToDouble(JsonNode::asDouble)
                                .toArray()
                        : null,
                new BlockResult.Details(
                        own.path("audited_average_distortion").asDouble(Double.NaN),
                        own.path("filled")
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
