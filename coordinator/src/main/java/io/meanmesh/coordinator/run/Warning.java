package io.meanmesh.coordinator.run;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.console.json.Json;

/**
 * A reason to doubt an average that meets its target. It lasts until it is cleared.
 *
 * @param node whom it concerns; empty for the cluster as a whole
 * @param text what was seen, and what to do
 */
public record Warning(Event.Kind kind, String node, String text) {
    public Warning {
        text = Event.oneLine(text);
    }

    /** The same for all warnings of one kind about one node. */
    public String key() {
        return kind + " " + node;
    }

    public ObjectNode toJson() {
        return Json.object().put("kind", kind.word()).put("node", node).put("text", text);
    }
}
