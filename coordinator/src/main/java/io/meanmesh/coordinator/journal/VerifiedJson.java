package io.meanmesh.coordinator.journal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.console.json.Json;
import io.meanmesh.coordinator.run.Accuracy;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.Verified;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The fields that {@code --verify} adds to a block. */
final class VerifiedJson {
    private static final String RATE = "verify_rate";

    private VerifiedJson() {}

    static ObjectNode write(BlockResult block, ObjectNode json) {
        if (block.verified().quantities().isEmpty()) {
            return json;
        }
        write(
                block.verified().of(0),
                json.put(RATE, block.perSample(block.verified().bits())));
        JsonNode named = json.path("quantities");
        for (int index = 0; index < named.size(); index++) {
            write(block.verified().of(index), (ObjectNode) named.get(index));
        }
        return json;
    }

    private static void write(Verified.Part part, ObjectNode json) {
        json.put("verified_samples", part.samples())
                .put("distortion", Json.finite(part.truth().distortion()))
                .put("average_distortion", Json.finite(part.truth().averageDistortion()));
        part.errors().forEach(json.putObject("node_rmse")::put);
        part.settleSeconds().forEach(json.putArray("step_settle_seconds")::add);
    }

    /** @param parts the objects that hold each quantity's fields */
    static Verified read(JsonNode json, List<JsonNode> parts) {
        double samples = json.path("nodes").asDouble() * json.path("samples").asDouble();
        return json.has(RATE)
                ? new Verified(
                        Math.round(samples * json.get(RATE).asDouble()),
                        parts.stream().map(VerifiedJson::read).toList())
                : Verified.NONE;
    }

    private static Verified.Part read(JsonNode json) {
        Map<String, Double> errors = new LinkedHashMap<>();
        json.path("node_rmse").forEachEntry((node, rmse) -> errors.put(node, rmse.asDouble()));
        return new Verified.Part(
                json.path("verified_samples").asInt(),
                new Accuracy(
                        json.path("distortion").asDouble(Double.NaN),
                        json.path("average_distortion").asDouble(Double.NaN)),
                errors,
                json.path("step_settle_seconds")
                        .valueStream()
                        .map(JsonNode::asDouble)
                        .toList());
    }
}
