package io.meanmesh.compatibility;

import static io.meanmesh.compatibility.Outputs.assertKeepsFields;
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

/**
 * A cluster that a release left in mid-run: its coordinator had stored three blocks of 20 samples, and the readings of
 * three more were in the agents' spools.
 */
class ClusterStateTest {
    private static final List<String> NODES = List.of("north", "south", "roof");
    private static final int BLOCK = 20;

    /** Ten times the target RMSE, and a tenth of what the average usually moves from one tick to the next. */
    private static final double TOLERANCE = 0.01;

    @TempDir
    Path folder;

    @ParameterizedTest
    @MethodSource(Fixtures.OF_EACH_RELEASE)
    void coordinatorGoesOnFromItsJournalWithTheSpooledSamples(Fixtures release) throws Exception {
        release.copy("cluster", folder);
        String oldJournal = read("state/blocks.jsonl");
        String oldAverages = read("average.csv");
        // The sensors now read a value that is nothing like the spooled ones.
        Files.writeString(folder.resolve("sensor"), "900\n");

        try (Commands meanmesh = new Commands(folder)) {
            String address = Commands.freeLoopbackAddress();
            for (String name : NODES) {
                meanmesh.start("agent --name %s --spool spools/%s --sensor sysfs:sensor:1 --coordinator %s"
                        .formatted(name, name, address));
            }
            meanmesh.run("coordinator --nodes 3 --interval 50ms --block 20 --blocks 6 --rmse 0.001 --state state"
                    + " --output average.csv --http off --listen " + address);

            assertThat(read("state/blocks.jsonl")).startsWith(oldJournal);
            assertThat(read("average.csv")).startsWith(oldAverages).hasLineCount(1 + 6 * BLOCK);
            JsonNode journal = jsonLines(read("state/blocks.jsonl"));
            assertThat(journal).hasSize(6);
            for (int index = 3; index < 6; index++) {
                assertAveragesTheReadings(journal.get(index), index);
            }

            assertThat(json(meanmesh.run("runs list --json --store state/runs.db"))
                            .get("runs"))
                    .as("The store goes on in the same run")
                    .hasSize(1);
            JsonNode stored = jsonLines(meanmesh.run("runs export 1 --format jsonl --store state/runs.db"));
            JsonNode storedByRelease = jsonLines(read("expected/1-blocks.jsonl"));
            assertThat(stored).hasSize(6);
            for (int index = 0; index < 3; index++) {
                assertKeepsFields(stored.get(index), storedByRelease.get(index));
            }
        }
    }

    private void assertAveragesTheReadings(JsonNode block, int index) throws IOException {
        assertThat(block.get("index").asInt()).isEqualTo(index);
        assertThat(block.get("first_tick").asInt()).isEqualTo(index * BLOCK);
        assertThat(block.get("contributors")).extracting(JsonNode::asText).hasSameElementsAs(NODES);
        assertThat(block.get("filled_readings").asInt()).isZero();
        String readings = read("readings.csv");
        for (int sample = 0; sample < BLOCK; sample++) {
            int tick = index * BLOCK + sample;
            double sum = NODES.stream()
                    .mapToDouble(
                            name -> Double.parseDouble(column(readings, name).get(tick)))
                    .sum();
            assertThat(block.get("average").get(sample).asDouble())
                    .as("The average at tick %d", tick)
                    .isCloseTo(sum / NODES.size(), within(TOLERANCE));
        }
    }

    private String read(String name) throws IOException {
        return Files.readString(folder.resolve(name));
    }
}
