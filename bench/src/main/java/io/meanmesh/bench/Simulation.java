package io.meanmesh.bench;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import io.meanmesh.console.json.Json;
import java.io.UncheckedIOException;

/** The JSON report of one run of the built program's {@code simulate}. */
record Simulation(JsonNode report) {
    /** The options are split at spaces; each path is passed as one argument. */
    static Simulation run(String options, String... paths) {
        String output =
                Launcher.current().run("simulate --json " + options, paths).output();
        try {
            return new Simulation(Json.parse(output));
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
    }

    double get(String field) {
        return report.get(field).asDouble();
    }

    /** Every byte, between nodes and with the coordinator, in bits a node and sample. */
    double allBits() {
        return get("wire_rate") + get("control_rate");
    }

    double shareOfTarget() {
        return get("distortion") / get("target_distortion");
    }
}
