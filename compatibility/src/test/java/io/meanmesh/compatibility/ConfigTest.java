package io.meanmesh.compatibility;

import static io.meanmesh.compatibility.Outputs.column;
import static io.meanmesh.compatibility.Outputs.json;
import static io.meanmesh.compatibility.Outputs.jsonLines;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Configs that a release wrote or took still mean the same. Rates are not compared, as they may improve. */
class ConfigTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @MethodSource(Fixtures.OF_EACH_RELEASE)
    void runConfigAsksForTheSameRun(Fixtures release) throws Exception {
        release.copy("configs", folder);
        JsonNode report;
        try (Commands meanmesh = new Commands(folder)) {
            report = json(meanmesh.run("simulate --config run.yaml --json --output average.csv"));
        }

        JsonNode released = json(read("expected-run.json"));
        for (String field :
                List.of("protocol", "codec", "seed", "nodes", "edges", "blocks", "samples", "target_distortion")) {
            assertThat(report.get(field)).as(field).isEqualTo(released.required(field));
        }
        assertThat(fieldNames(report)).containsAll(fieldNames(released));
        assertThat(column(read("average.csv"), "time")).isEqualTo(column(read("expected-average.csv"), "time"));
        List<String> averages = column(read("average.csv"), "average");
        List<String> releasedAverages = column(read("expected-average.csv"), "average");
        for (int i = 0; i < releasedAverages.size(); i++) {
            // Both have an RMSE of 0.02. Without the config's weights they would differ by about 0.75.
            assertThat(Double.parseDouble(averages.get(i)))
                    .isCloseTo(Double.parseDouble(releasedAverages.get(i)), within(0.15));
        }
    }

    @ParameterizedTest
    @MethodSource(Fixtures.OF_EACH_RELEASE)
    void faultScriptCausesTheSameFaults(Fixtures release) throws Exception {
        release.copy("configs", folder);
        JsonNode report;
        try (Commands meanmesh = new Commands(folder)) {
            report = json(meanmesh.run("simulate --nodes 4 --block 16 --blocks 5 --faults faults.yaml --json"));
        }

        JsonNode released = json(read("expected-faults.json"));
        assertThat(faults(report)).isNotEmpty().containsExactlyInAnyOrderElementsOf(faults(released));
        assertThat(fieldNames(report)).containsAll(fieldNames(released));
    }

    @ParameterizedTest
    @MethodSource(Fixtures.OF_EACH_RELEASE)
    void configsFromInitRunAClusterAndTakeANewNode(Fixtures release) throws Exception {
        try (Commands meanmesh = new Commands(folder)) {
            // No key is committed, so today's init makes them. All else is then replaced by the release's files.
            meanmesh.run("init --coordinator pi@127.0.0.1 --port 7999 north=pi@127.0.0.2 south=pi@127.0.0.3");
            release.copy("configs/init", folder.resolve("cluster"));

            String address = Commands.freeLoopbackAddress();
            for (String name : List.of("north", "south")) {
                meanmesh.start(
                        "agent --config cluster/nodes/%s/agent.yaml --listen 127.0.0.1:0 --http off".formatted(name)
                                + " --coordinator " + address);
            }
            // 60 samples: the first release's block, or so many of the later ones' live blocks.
            meanmesh.run("coordinator --config cluster/coordinator/coordinator.yaml --http off --listen " + address
                    + (Fixtures.live().contains(release)
                            ? " --interval 200ms --blocks 60"
                            : " --interval 50ms --blocks 1"));
            meanmesh.run("init --add roof=pi@127.0.0.4");
        }

        JsonNode blocks = jsonLines(read("cluster/coordinator/data/state/blocks.jsonl"));
        JsonNode block = blocks.get(blocks.size() - 1);
        assertThat(block.get("members")).extracting(JsonNode::asText).containsExactlyInAnyOrder("north", "south");
        assertThat(blocks.valueStream()
                        .mapToInt(each -> each.get("samples").asInt())
                        .sum())
                .isEqualTo(60);
        assertThat(block.get("protocol").asText()).isEqualTo(Fixtures.live().contains(release) ? "live-tree" : "tree");
        assertThat(block.get("target_distortion").asDouble()).isCloseTo(0.05 * 0.05, within(1e-12));
        assertThat(read("cluster/coordinator/data/average.csv")).hasLineCount(1 + 60);
        assertThat(folder.resolve("cluster/nodes/north/data/spool")).isDirectory();
        assertThat(read("cluster/nodes/roof/agent.yaml")).contains("127.0.0.1:7400", "sim:bme280");
    }

    /** The script begins its power cut and its crash in a block, and so at no fixed time. */
    private static List<String> faults(JsonNode report) {
        return report.get("faults")
                .valueStream()
                .map(fault -> {
                    String kind = fault.get("fault").asText();
                    boolean timed = !List.of("power-cut", "crash").contains(kind);
                    return kind + " " + fault.get("nodes") + (timed ? " at " + fault.get("at_seconds") : "") + " for "
                            + fault.get("for_seconds");
                })
                .toList();
    }

    private static List<String> fieldNames(JsonNode report) {
        return report.propertyStream().map(field -> field.getKey()).toList();
    }

    private String read(String name) throws IOException {
        return Files.readString(folder.resolve(name));
    }
}
