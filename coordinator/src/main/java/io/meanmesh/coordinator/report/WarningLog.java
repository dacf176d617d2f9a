package io.meanmesh.coordinator.report;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import io.meanmesh.console.json.Json;
import io.meanmesh.coordinator.run.Event;
import io.meanmesh.coordinator.run.Warning;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The warnings that a run has had, each once, with whether it still stands. */
public final class WarningLog {
    /** Beyond so many, a cleared one gives way to a new one; with none cleared, the new one is only an event. */
    private static final int MAX_WARNINGS = 200;

    private final Map<String, Warning> all = new LinkedHashMap<>();
    private final Set<String> active = new HashSet<>();

    /** Takes up an earlier process's, of which none stands. */
    void restore(JsonNode list) {
        for (JsonNode json : list) {
            Arrays.stream(Event.Kind.values())
                    .filter(kind -> kind.word().equals(json.path("kind").asText()))
                    .map(kind -> new Warning(
                            kind,
                            json.path("node").asText(),
                            json.path("quantity").asText(),
                            json.path("text").asText()))
                    .findFirst()
                    .ifPresent(warning -> update(warning, false));
        }
    }

    public void update(Warning warning, boolean stands) {
        if (all.size() == MAX_WARNINGS && !all.containsKey(warning.key())) {
            all.keySet().stream()
                    .filter(key -> !active.contains(key))
                    .findFirst()
                    .ifPresent(all::remove);
        }
        active.remove(warning.key());
        if (all.size() < MAX_WARNINGS || all.containsKey(warning.key())) {
            all.put(warning.key(), warning);
            if (stands) {
                active.add(warning.key());
            }
        }
    }

    public List<Warning> all() {
        return List.copyOf(all.values());
    }

    public List<Warning> active() {
        return all.values().stream()
                .filter(warning -> active.contains(warning.key()))
                .toList();
    }

    public ArrayNode toJson() {
        ArrayNode json = Json.array();
        all.forEach((key, warning) -> json.add(warning.toJson().put("active", active.contains(key))));
        return json;
    }
}
