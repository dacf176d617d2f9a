package io.meanmesh.coordinator.run;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.console.json.Json;

/**
 * A reason to doubt an average that meets its target. It lasts until it is cleared.
 *
 * @param node whom it concerns; empty for the cluster as a whole
 * @param sensed the quantity that it concerns; empty for all, or in a cluster that names none
 * @param text what was seen, and what to do
 */
public record Warning(Event.Kind kind, String node, String sensed, String text) {
    public Warning {
        text = Event.oneLine(text);
    }

    public Warning(Event.Kind kind, String node, String text) {
        this(kind, node, "", text);
    }

    /** The same for all warnings of one kind about one node and quantity. */
    public String key() {
        return kind + " " + node + "/" + sensed + (kind == Event.Kind.INPUT || kind == Event.Kind.DISK ? text : "");
    }

    public ObjectNode toJson() {
        ObjectNode json =
                Json.object().put("kind", kind.word()).put("node", node).put("text", text);
        return sensed.isEmpty() ? json : json.put("quantity", sensed);
    }
}
