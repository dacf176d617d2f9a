package io.meanmesh.cli.init;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import io.meanmesh.hal.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The settings in {@code cluster.yaml} that go into each new node's config.
 *
 * @param coordinator the coordinator's {@code HOST:PORT}
 * @param sensor the spec for a node that names no sensor of its own
 * @param radio null if the nodes use TCP
 */
record NodeDefaults(
        String coordinator, String sensor, @Nullable ClusterRadio radio) {
    static NodeDefaults read(Path file) throws IOException {
        String problem = file + " needs the lines \"coordinator: HOST:PORT\" and \"sensor: SPEC\".";
        try {
            JsonNode yaml = new YAMLMapper().readTree(Files.readAllBytes(file));
            if (!yaml.path("coordinator").isTextual() || !yaml.path("sensor").isTextual()) {
                throw new BadInputException(problem);
            }
            Map<String, String> settings = new LinkedHashMap<>();
            for (Map.Entry<String, JsonNode> setting : yaml.path("modem").properties()) {
                String value = setting.getValue().asText();
                if (!(setting.getKey() + value).matches("[\\w.-]+") || value.isEmpty()) {
                    throw new BadInputException(file + ": \"" + setting.getKey() + "\" is not a modem's setting.");
                }
                settings.put(setting.getKey(), value);
            }
            String radio = yaml.path("radio").textValue();
            return new NodeDefaults(
                    yaml.path("coordinator").asText(),
                    yaml.path("sensor").asText(),
                    radio == null ? null : new ClusterRadio(radio, settings));
        } catch (JacksonException e) {
            throw new BadInputException(problem, e);
        }
    }
}
