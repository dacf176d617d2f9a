package io.meanmesh.coordinator.report;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.console.json.Json;
import io.meanmesh.coordinator.run.Verified;
import java.util.LinkedHashMap;
import java.util.Map;

/** What {@code --verify} has shown of one quantity over a run so far. */
final class VerifiedTotals {
    private final Map<String, NodeError> nodes = new LinkedHashMap<>();
    private long samples;
    private double error;
    private double averageError;
    private long steps;
    private double settleSeconds;
    private double mostSettleSeconds;

    /** @param sum of the squared errors */
    private record NodeError(long samples, double sum) {
        NodeError plus(NodeError other) {
            return new NodeError(samples + other.samples, sum + other.sum);
        }
    }

    /** Goes on from an earlier {@link #write}. */
    static VerifiedTotals from(JsonNode json) {
        VerifiedTotals totals = new VerifiedTotals();
        totals.samples = json.path("verified_samples").asLong();
        totals.error = totals.samples * json.path("distortion").asDouble();
        totals.averageError = totals.samples * json.path("average_distortion").asDouble();
        totals.steps = json.path("steps").asLong();
        totals.settleSeconds = totals.steps * json.path("settle_seconds").asDouble();
        totals.mostSettleSeconds = json.path("most_settle_seconds").asDouble();
        json.path("node_rmse")
                .forEachEntry((node, rmse) -> totals.add(
                        node, json.path("node_verified_samples").path(node).asLong(), rmse.asDouble()));
        return totals;
    }

    void add(Verified.Part part) {
        if (part.samples() > 0) {
            samples += part.samples();
            error += part.samples() * part.truth().distortion();
            averageError += part.samples() * part.truth().averageDistortion();
            part.errors().forEach((node, rmse) -> add(node, part.samples(), rmse));
        }
        for (double seconds : part.settleSeconds()) {
            steps++;
            settleSeconds += seconds;
            mostSettleSeconds = Math.max(mostSettleSeconds, seconds);
        }
    }

    private void add(String node, long count, double rmse) {
        nodes.merge(node, new NodeError(count, count * rmse * rmse), NodeError::plus);
    }

    /** Where any sample was verified, the true distortions are those of the verified ones. */
    ObjectNode write(ObjectNode json) {
        if (samples == 0) {
            return json;
        }
        nodes.forEach((node, own) -> {
            json.withObjectProperty("node_rmse").put(node, Math.sqrt(own.sum() / own.samples()));
            json.withObjectProperty("node_verified_samples").put(node, own.samples());
        });
        return json.put("verified_samples", samples)
                .put("distortion", error / samples)
                .put("average_distortion", averageError / samples)
                .put("steps", steps)
                .put("settle_seconds", Json.finite(settleSeconds / steps))
                .put("most_settle_seconds", steps == 0 ? null : mostSettleSeconds);
    }
}
