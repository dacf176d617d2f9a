package io.meanmesh.coordinator.history;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.console.json.Json;
import java.time.Instant;

/**
 * An event, with its place among the samples.
 *
 * @param time when it happened, by the wall clock
 * @param at the same for a coordinator. In one process the samples' times are labels, and it is that of its block.
 */
public record TimedEvent(long block, Instant time, long at, String kind, String node, String text) {
    public ObjectNode toJson() {
        return Json.object()
                .put("block", block)
                .put("time", time.toString())
                .put("at", at / 1e3)
                .put("kind", kind)
                .put("node", node)
                .put("text", text);
    }
}
