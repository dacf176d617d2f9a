package io.meanmesh.coordinator.journal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.console.json.Json;
import io.meanmesh.coordinator.run.Accuracy;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.BlockSettings;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.coordinator.run.QuantityResult;
import io.meanmesh.coordinator.run.QuantitySettings;
import io.meanmesh.coordinator.run.Traffic;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;

/** A block as one JSON object, for the journal and for whatever else stores or streams it. */
public final class BlockJson {
    /** Fields may be added within a version. */
    public static final int FORMAT = 1;

    /** Where quantities are named: a list of what differs between them. The block's own fields are the first one's. */
    public static final String QUANTITIES = "quantities";

    /** Of a minimum or maximum: each sample at which another node has it. */
    private static final String NODE_CHANGES = "node_changes";

    private BlockJson() {}

    public static ObjectNode write(BlockResult block) {
        return putEach(summary(block), block.quantities(), QuantityResult::name, BlockJson::putSamples);
    }

    /** Puts the first quantity's fields in an object and, if they are named, each one's in its list. */
    public static <T> ObjectNode putEach(
            ObjectNode json, List<T> quantities, Function<T, String> name, BiConsumer<ObjectNode, T> fields) {
        fields.accept(json, quantities.get(0));
        for (int i = 0; i < quantities.size() && !name.apply(quantities.get(i)).isEmpty(); i++) {
            ArrayNode list = json.withArrayProperty(QUANTITIES);
            ObjectNode own = i < list.size() ? (ObjectNode) list.get(i) : list.addObject();
            fields.accept(own.put("quantity", name.apply(quantities.get(i))), quantities.get(i));
        }
        return json;
    }

    private static void putSamples(ObjectNode json, QuantityResult part) {
        if (part.average() == null) {
            json.putNull("average");
        } else {
            Arrays.stream(part.average()).mapToObj(Json::finite).forEach(json.putArray("average")::add);
        }
        if (part.filled().bySample().length > 0) {
            Arrays.stream(part.filled().bySample()).forEach(json.putArray("filled")::add);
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
        boolean live = block.settings().isLive();
        if (live) {
            json.put("live_block", block.settings().liveBlock());
        }
        block.members().forEach(json.putArray("members")::add);
        putEach(json, block.quantities(), QuantityResult::name, (own, part) -> putQuantity(own, part, live));
        return VerifiedJson.write(block, json);
    }

    private static void putQuantity(ObjectNode json, QuantityResult part, boolean live) {
        QuantitySettings settings = part.settings();
        if (!settings.name().isEmpty()) {
            json.put("quantity", settings.name());
        }
        json.put("target_distortion", Json.finite(settings.targetDistortion()))
                .put("budget", Json.finite(settings.budget()))
                .put("audited_distortion", Json.finite(part.audit().distortion()))
                .put("audited_average_distortion", Json.finite(part.audit().averageDistortion()))
                .put("shortfall", part.shortfall())
                .put("filled_readings", part.filled().count());
        if (live) {
            json.put("max_error", Json.finite(settings.maxError()));
        }
        if (settings.target() instanceof Target.FixedPlan fixed) {
            json.put("planned_rounds", fixed.rounds()).put("local_distortion", fixed.localDistortion());
        }
        part.contributors().forEach(part.describe(json).putArray("contributors")::add);
        for (int sample = 0; sample < part.holders().size(); sample++) {
            if (sample == 0 || !part.holder(sample).equals(part.holder(sample - 1))) {
                ObjectNode change = json.withArrayProperty(NODE_CHANGES).addObject();
                change.put("sample", sample).put("node", part.holder(sample).isEmpty() ? null : part.holder(sample));
            }
        }
    }

    /** The objects that hold each quantity's fields, in a block or in a run's report. */
    public static List<JsonNode> quantities(JsonNode json) {
        return json.has(QUANTITIES) ? json.get(QUANTITIES).valueStream().toList() : List.of(json);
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
                names(json.path("members")),
                json.path("attempts").asInt(),
                traffic,
                quantities(json).stream().map(BlockJson::readQuantity).toList(),
                VerifiedJson.read(json, quantities(json)));
    }

    private static QuantityResult readQuantity(JsonNode json) {
        int[] filled =
                json.path("filled").valueStream().mapToInt(JsonNode::asInt).toArray();
        double[] average = json.path("average")
                .valueStream()
                .mapToDouble(value -> value.asDouble(Double.NaN))
                .toArray();
        String[] holders = new String[json.has(NODE_CHANGES) ? average.length : 0];
        Arrays.fill(holders, "");
        for (JsonNode change : holders.length == 0 ? Json.array() : json.path(NODE_CHANGES)) {
            Arrays.fill(
                    holders,
                    change.path("sample").asInt(),
                    holders.length,
                    change.path("node").asText(""));
        }
        return new QuantityResult(
                new QuantitySettings(json.path("quantity").asText(), target(json)),
                names(json.path("contributors")),
                new QuantityResult.Filled(json.path("filled_readings").asLong(), filled),
                accuracy(json, "audited_"),
                json.path("shortfall").textValue(),
                json.hasNonNull("average") ? average : null,
                List.of(holders));
    }

    /** Reads the two distortions whose keys have this prefix. */
    public static Accuracy accuracy(JsonNode json, String prefix) {
        return new Accuracy(
                json.path(prefix + "distortion").asDouble(Double.NaN),
                json.path(prefix + "average_distortion").asDouble(Double.NaN));
    }

    private static List<String> names(JsonNode list) {
        return list.valueStream().map(JsonNode::asText).toList();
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
