package io.meanmesh.coordinator.report;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.console.json.Json;
import io.meanmesh.coordinator.run.RadioHealth;

/** A node's radio, as the dashboard and a stored report both give it. */
public final class RadioJson {
    private RadioJson() {}

    public static ObjectNode of(RadioHealth radio) {
        ObjectNode json = Json.object()
                .put("duty_cycle", Json.finite(radio.dutyCycle()))
                .put("duty_cycle_limit", Json.finite(radio.limit()));
        ArrayNode links = json.putArray("links");
        radio.deliveries()
                .forEach((from, delivery) -> links.addObject().put("from", from).put("delivery", delivery));
        return json;
    }
}
