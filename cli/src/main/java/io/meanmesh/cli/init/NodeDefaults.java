package io.meanmesh.cli.init;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import io.meanmesh.hal.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The settings in {@code cluster.yaml} that go into each new node's config.
 *
 * @param coordinator the coordinator's {@code HOST:PORT}
 * @param sensors for a node that names none of its own
 * @param radio null if the nodes use TCP
 */
record NodeDefaults(
        String coordinator, Sensing sensors, @Nullable ClusterRadio radio) {
    static NodeDefaults read(Path file) throws IOException {
        String problem = file + " needs the lines \"coordinator: HOST:PORT\" and \"sensor: SPEC\".";
        try {
            JsonNode yaml = new YAMLMapper().readTree(Files.readAllBytes(file));
            JsonNode sensors = yaml.path("sensor");
            if (!yaml.path("coordinator").isTextual() || (!sensors.isTextual() && sensors.isEmpty())) {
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
                    new Sensing(
                            sensors.isTextual()
                                    ? List.of(sensors.asText())
                                    : sensors.valueStream()
                                            .map(JsonNode::asText)
                                            .toList()),
                    radio == null ? null : new ClusterRadio(radio, settings));
        } catch (JacksonException e) {
            throw new BadInputException(problem, e);
        }
    }
}
