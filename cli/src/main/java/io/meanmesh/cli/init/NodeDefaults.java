package io.meanmesh.cli.init;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import io.meanmesh.hal.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * The settings in {@code cluster.yaml} that go into each new node's config.
 *
 * @param coordinator the coordinator's {@code HOST:PORT}
 * @param sensor the spec for a node that names no sensor of its own
 * @param radio the spec of all nodes' radio; null if they use TCP
 */
record NodeDefaults(
        String coordinator, String sensor, @Nullable String radio) {
    static NodeDefaults read(Path file) throws IOException {
        String problem = file + " needs the lines \"coordinator: HOST:PORT\" and \"sensor: SPEC\".";
        try {
            JsonNode yaml = new YAMLMapper().readTree(Files.readAllBytes(file));
            if (!yaml.path("coordinator").isTextual() || !yaml.path("sensor").isTextual()) {
                throw new BadInputException(problem);
            }
            return new NodeDefaults(
                    yaml.path("coordinator").asText(),
                    yaml.path("sensor").asText(),
                    yaml.path("radio").textValue());
        } catch (JacksonException e) {
            throw new BadInputException(problem, e);
        }
    }
}
