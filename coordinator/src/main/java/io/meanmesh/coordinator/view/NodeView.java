package io.meanmesh.coordinator.view;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.console.json.Json;
import io.meanmesh.coordinator.run.Health;
import io.meanmesh.coordinator.run.Warning;
import java.util.List;

/**
 * One node's row in the dashboard.
 *
 * @param state "waiting" before it has first joined; then "up", "lost", or "cut off" if it is here but left out
 * @param level the median of its latest readings; NaN if unknown
 * @param allBytes see {@link Telemetry#nodeBytes}
 * @param error its RMSE in the last block; NaN if it had no part in it
 */
public record NodeView(
        String name,
        String state,
        boolean contributes,
        double error,
        double level,
        long sentBits,
        long receivedBits,
        long allBytes,
        Health health,
        List<Warning> warnings) {
    public static final String UP = "up";
    static final String WAITING = "waiting";
    static final String LOST = "lost";
    static final String CUT_OFF = "cut off";

    void write(ObjectNode json) {
        json.put("name", name)
                .put("state", state)
                .put("contributes", contributes)
                .put("rmse", Json.finite(error))
                .put("level", Json.finite(level))
                .put("all_bytes", allBytes)
                .put("sent_bytes", sentBits / 8)
                .put("heard_bytes", receivedBits / 8)
                .put("skew_seconds", Json.finite(health.skewSeconds()))
                .put("dropped", health.dropped())
                .put("problem", health.problem());
        health.missing().forEach(json.putObject("missing")::put);
        json.putArray("warnings").addAll(warnings.stream().map(Warning::toJson).toList());
    }
}
