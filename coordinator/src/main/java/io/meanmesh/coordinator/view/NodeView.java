package io.meanmesh.coordinator.view;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.console.json.Json;
import io.meanmesh.coordinator.run.Health;

/**
 * One node's row in the dashboard.
 *
 * @param state "waiting" before it has first joined; then "up", "lost", or "cut off" if it is here but left out
 * @param error its RMSE in the last block; NaN if it had no part in it
 */
public record NodeView(
        String name, String state, boolean contributes, double error, long sentBits, long receivedBits, Health health) {
    public static final String UP = "up";

    static NodeView waiting(String name) {
        return new NodeView(name, "waiting", true, Double.NaN, 0, 0, Health.OK);
    }

    NodeView withState(String other) {
        return new NodeView(
                name, other, contributes, other.equals(UP) ? error : Double.NaN, sentBits, receivedBits, health);
    }

    NodeView with(Health other) {
        return new NodeView(name, state, contributes, error, sentBits, receivedBits, other);
    }

    NodeView afterBlock(boolean contributed, double rmse, long sent, long received) {
        return new NodeView(name, state, contributed, rmse, sentBits + sent, receivedBits + received, health);
    }

    /** With a node's own count, unless more has been seen already. */
    NodeView withAtLeast(long sent, long received) {
        return new NodeView(
                name, state, contributes, error, Math.max(sentBits, sent), Math.max(receivedBits, received), health);
    }

    void write(ObjectNode json) {
        json.put("name", name)
                .put("state", state)
                .put("contributes", contributes)
                .put("rmse", Json.finite(error))
                .put("sent_bytes", sentBits / 8)
                .put("heard_bytes", receivedBits / 8)
                .put("skew_seconds", Json.finite(health.skewSeconds()))
                .put("dropped", health.dropped())
                .put("problem", health.problem());
        health.missing().forEach(json.putObject("missing")::put);
    }
}
