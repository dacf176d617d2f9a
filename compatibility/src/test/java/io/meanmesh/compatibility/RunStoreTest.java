package io.meanmesh.compatibility;

import static io.meanmesh.compatibility.Outputs.assertKeepsColumns;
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

/** Run stores of a release. The expected values are that release's own exports. */
class RunStoreTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @MethodSource(Fixtures.OF_EACH_RELEASE)
    void storeTakesANewRunAndKeepsTheOldOnesWhole(Fixtures release) throws Exception {
        release.copy("store", folder);
        try (Commands meanmesh = new Commands(folder)) {
            assertKeepsFields(json(meanmesh.run("runs list --json --store runs.db")), json(expected("list.json")));

            meanmesh.run("simulate --nodes 3 --block 64 --budget 8 --store runs.db");

            assertThat(json(meanmesh.run("runs list --json --store runs.db")).get("runs"))
                    .extracting(run -> run.get("id").asInt())
                    .containsExactlyInAnyOrder(1, 2, 3, 4);
            for (int run = 1; run <= 3; run++) {
                assertRunIsWhole(meanmesh, "runs.db", run);
            }
            assertEventsAreKept(meanmesh, "runs.db", 3);
        }
    }

    @ParameterizedTest
    @MethodSource(Fixtures.OF_EACH_RELEASE)
    void coordinatorsStoreOpensWhole(Fixtures release) throws Exception {
        release.copy("cluster", folder);
        try (Commands meanmesh = new Commands(folder)) {
            assertHasHistory(meanmesh, "average");
            assertRunIsWhole(meanmesh, "state/runs.db", 1);
            assertEventsAreKept(meanmesh, "state/runs.db", 1);
        }
    }

    @ParameterizedTest
    @MethodSource(Fixtures.OF_EACH_LIVE_RELEASE)
    void storeOfLiveStretchesAndSeveralQuantitiesOpensWhole(Fixtures release) throws Exception {
        release.copy("live/named", folder);
        try (Commands meanmesh = new Commands(folder)) {
            assertHasHistory(meanmesh, "t.max");
            assertRunIsWhole(meanmesh, "state/runs.db", 1);
        }
    }

    /** The run is within one day, whose mean is that of all its samples. */
    private void assertHasHistory(Commands meanmesh, String quantity) throws Exception {
        double mean = column(expected("1-average.csv"), quantity).stream()
                .filter(cell -> !cell.isEmpty())
                .mapToDouble(Double::parseDouble)
                .average()
                .orElseThrow();
        List<String> days = column(meanmesh.run("runs export 1 --store state/runs.db --interval 1d"), quantity);
        assertThat(days).hasSize(1);
        assertThat(Double.parseDouble(days.get(0))).isCloseTo(mean, within(1e-9));
    }

    private void assertRunIsWhole(Commands meanmesh, String store, int run) throws Exception {
        String show = "runs show " + run + " --store " + store + " --json";
        String export = "runs export " + run + " --store " + store + " --format ";
        assertKeepsFields(json(meanmesh.run(show)), json(expected(run + "-show.json")));
        assertKeepsColumns(meanmesh.run(export + "csv"), expected(run + "-average.csv"));
        assertKeepsColumns(meanmesh.run(export + "blocks"), expected(run + "-blocks.csv"));
        assertKeepsFields(jsonLines(meanmesh.run(export + "jsonl")), jsonLines(expected(run + "-blocks.jsonl")));
    }

    /** Only the HTML report shows events. How it holds its data is internal, so only their texts are looked for. */
    private void assertEventsAreKept(Commands meanmesh, String store, int run) throws Exception {
        String page = meanmesh.run("runs export " + run + " --store " + store + " --format html");
        JsonNode events = json(expected(run + "-page.json")).at("/0/events");
        assertThat(events).isNotEmpty();
        for (JsonNode event : events) {
            String quoted = event.get("text").toString();
            assertThat(page.contains(quoted)).as("The page has %s", quoted).isTrue();
        }
    }

    private String expected(String name) throws IOException {
        return Files.readString(folder.resolve("expected").resolve(name));
    }
}
