package io.meanmesh.coordinator.dashboard;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.console.json.Json;
import io.meanmesh.coordinator.report.RadioJson;
import io.meanmesh.coordinator.run.Health;
import io.meanmesh.coordinator.run.RadioHealth;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.coordinator.run.Warning;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One node's row in the dashboard.
 *
 * @param zone empty if it is in none
 * @param state "waiting" before it has first joined; then "up", "lost", or "cut off" if it is here but left out
 * @param sensors one for each sensed quantity
 * @param allBytes see {@link Telemetry#nodeBytes}
 * @param errors its RMSE in the last block, for each quantity in order; NaN if it had no part in it
 * @param radio null unless the node has one
 */
public record NodeRow(
        String name,
        String zone,
        String state,
        boolean maintenance,
        Map<String, Double> errors,
        List<Sensor> sensors,
        long sentBits,
        long receivedBits,
        long allBytes,
        Health health,
        @Nullable RadioHealth radio,
        List<Warning> warnings) {
    public static final String UP = "up";
    static final String WAITING = "waiting";
    static final String LOST = "lost";
    static final String CUT_OFF = "cut off";

    /**
     * The node's part in one sensed quantity.
     *
     * @param level the median of its latest readings; NaN if unknown
     * @param levelAge the seconds since it came; NaN if none has
     */
    public record Sensor(String sensed, boolean contributes, double level, double levelAge) {
        ObjectNode write(ObjectNode json) {
            return json.put("contributes", contributes)
                    .put("level", Json.finite(level))
                    .put("level_age_seconds", Json.finite(levelAge));
        }
    }

    void write(ObjectNode json) {
        sensors.get(0)
                .write(json.put("name", name))
                .put("state", state)
                .put("maintenance", maintenance)
                .put("rmse", Json.finite(errors.values().stream().findFirst().orElse(Double.NaN)))
                .put("all_bytes", allBytes)
                .put("sent_bytes", sentBits / 8)
                .put("heard_bytes", receivedBits / 8)
                .put("skew_seconds", Json.finite(health.skewSeconds()))
                .put("dropped", health.dropped())
                .put("problem", health.problem());
        if (!sensors.get(0).sensed().isEmpty()) {
            errors.forEach(
                    (quantity, error) -> json.withObjectProperty("rmse_of").put(quantity, Json.finite(error)));
            ArrayNode list = json.putArray("quantities");
            sensors.forEach(sensor -> sensor.write(list.addObject().put("quantity", sensor.sensed())));
        }
        if (!zone.isEmpty()) {
            json.put("zone", zone);
        }
        if (radio != null) {
            json.set("radio", RadioJson.of(radio));
        }
        health.missing().forEach(json.putObject("missing")::put);
        json.putArray("warnings").addAll(warnings.stream().map(Warning::toJson).toList());
    }
}
