package io.meanmesh.compatibility;

import static io.meanmesh.compatibility.Outputs.column;
import static io.meanmesh.compatibility.Outputs.json;
import static io.meanmesh.compatibility.Outputs.jsonLines;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.InputStream;
import java.net.Proxy;
import java.net.URI;
import java.net.URL;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * A live cluster that a release left in mid-run. Its agents outlived the coordinator by some seconds, and the averages
 * of that time are only in their spools.
 */
class LiveClusterStateTest {
    private static final List<String> NODES = List.of("north", "south", "roof");

    /** The agents went on for 40 ticks, of which the last flush may have missed 5. */
    private static final int SPOOLED_TICKS = 30;

    /** Fifteen times the target RMSE, which docs/reference/live.md promises. */
    private static final double TOLERANCE = 0.15;

    /** What the sensors read now, which is nothing like the spooled averages. */
    private static final double READING = 900;

    /** Far above the few seconds that any step takes, for a busy machine. */
    private static final Duration PATIENCE = Duration.ofMinutes(2);

    @TempDir
    Path folder;

    static Stream<Arguments> clusters() throws IOException {
        return Fixtures.live().stream()
                .flatMap(release -> Stream.of(false, true).map(named -> Arguments.of(release, named)));
    }

    @ParameterizedTest
    @MethodSource("clusters")
    void agentsResumeTheirPlanAndTheCoordinatorFetchesTheirSpooledAverages(Fixtures release, boolean named)
            throws Exception {
        release.copy(named ? "live/named" : "live/unnamed", folder);
        String oldJournal = dateJournalToNow();
        String oldAverages = read("average.csv");
        long oldPlan = json(read("state/plan.json")).required("plan").asLong();
        Files.writeString(folder.resolve("sensor"), READING + "\n");

        try (Commands meanmesh = new Commands(folder)) {
            String address = Commands.freeLoopbackAddress();
            String agent = "agent --name NAME --spool spools/NAME --unit degC --sensor " + (named ? "t=" : "")
                    + "sysfs:sensor:1 --coordinator " + address;
            String http = Commands.freeLoopbackAddress();
            meanmesh.start(agent.replace("NAME", "north") + " --http " + http);
            await(meanmesh, "north's API", () -> meanmesh.errorOutputs().contains("The average is at"));
            await(
                    meanmesh,
                    "north to go on alone under its stored plan",
                    () -> Math.abs(get(http, "/api/average").path("average").asDouble() - READING) < TOLERANCE);

            Process coordinator = meanmesh.start("coordinator --nodes 3 --interval 200ms --protocol live-tree"
                    + " --rmse 0.01 --state state --output average.csv --http off --listen " + address
                    + (named ? " --quantities t,t.max" : ""));
            meanmesh.start(agent.replace("NAME", "south"));
            meanmesh.start(agent.replace("NAME", "roof"));
            await(meanmesh, "new averages", () -> read("average.csv").matches("(?s).*(Z,(899|900)\\.[^Z]*){10}"));
            coordinator.destroy();
            coordinator.waitFor();

            assertThat(read("state/blocks.jsonl")).startsWith(oldJournal);
            assertThat(read("average.csv")).startsWith(oldAverages);
            assertThat(json(read("state/plan.json")).get("plan").asLong()).isGreaterThanOrEqualTo(oldPlan);
            assertThat(json(read("state/nodes.json")).findValuesAsText("name")).hasSameElementsAs(NODES);
            assertSpooledAveragesAreStored(jsonLines(oldJournal).size(), named);
            assertThat(jsonLines(meanmesh.run("runs export 1 --format jsonl --store state/runs.db")))
                    .as("The store goes on in the same run")
                    .hasSameSizeAs(jsonLines(read("state/blocks.jsonl")));
        }
    }

    @ParameterizedTest
    @MethodSource(Fixtures.OF_EACH_LIVE_RELEASE)
    void coordinatorKnowsItsNodesFromNodesJsonAlone(Fixtures release) throws Exception {
        release.copy("live/unnamed", folder);
        // The stored blocks name the nodes too.
        Files.delete(folder.resolve("state/blocks.jsonl"));
        Files.delete(folder.resolve("state/plan.json"));

        try (Commands meanmesh = new Commands(folder)) {
            String http = Commands.freeLoopbackAddress();
            meanmesh.start("coordinator --nodes 3 --interval 200ms --protocol live-tree --rmse 0.01 --state state"
                    + " --http " + http + " --listen " + Commands.freeLoopbackAddress());
            await(meanmesh, "the dashboard", () -> meanmesh.errorOutputs().contains("Listening for agents"));
            await(
                    meanmesh,
                    "the nodes",
                    () -> get(http, "/api/nodes").findValuesAsText("name").containsAll(NODES));
        }
    }

    private static JsonNode get(String address, String route) throws IOException {
        URL url = URI.create("http://" + address + route).toURL();
        try (InputStream in = url.openConnection(Proxy.NO_PROXY).getInputStream()) {
            return json(new String(in.readAllBytes(), StandardCharsets.UTF_8));
        }
    }

    /** The coordinator would otherwise store an empty tick for each 200 ms since the fixture was made. */
    private String dateJournalToNow() throws IOException {
        String journal = read("state/blocks.jsonl");
        JsonNode blocks = jsonLines(journal);
        JsonNode last = blocks.get(blocks.size() - 1);
        Instant start = Instant.now().minusMillis(200 * (last.get("samples").asLong() + 2 * SPOOLED_TICKS));
        String dated = journal.replace(last.get("time").asText(), start.toString());
        Files.writeString(folder.resolve("state/blocks.jsonl"), dated);
        return dated;
    }

    private void assertSpooledAveragesAreStored(int oldBlocks, boolean named) throws IOException {
        List<JsonNode> blocks =
                jsonLines(read("state/blocks.jsonl")).valueStream().toList();
        JsonNode lastOld = blocks.get(oldBlocks - 1);
        int first = lastOld.get("first_tick").asInt() + lastOld.get("samples").asInt();
        List<JsonNode> means = new ArrayList<>();
        List<JsonNode> maxima = new ArrayList<>();
        for (JsonNode block : blocks.subList(oldBlocks, blocks.size())) {
            if (means.size() < SPOOLED_TICKS) {
                assertThat(block.get("first_tick").asInt()).isEqualTo(first + means.size());
                assertThat(block.get("contributors")).hasSize(NODES.size());
                block.get("average").forEach(means::add);
                block.at("/quantities/1/average").forEach(maxima::add);
            }
        }
        String readings = read("readings.csv");
        for (int sample = 0; sample < SPOOLED_TICKS; sample++) {
            int tick = first + sample;
            DoubleSummaryStatistics truth = NODES.stream()
                    .mapToDouble(
                            name -> Double.parseDouble(column(readings, name).get(tick)))
                    .summaryStatistics();
            assertThat(means.get(sample).asDouble()).isCloseTo(truth.getAverage(), within(TOLERANCE));
            if (named) {
                assertThat(maxima.get(sample).asDouble()).isCloseTo(truth.getMax(), within(TOLERANCE));
            }
        }
    }

    private static void await(Commands meanmesh, String what, Callable<Boolean> condition) throws Exception {
        Instant deadline = Instant.now().plus(PATIENCE);
        while (!condition.call()) {
            assertThat(Instant.now())
                    .as("The wait for %s%n%s", what, meanmesh.errorOutputs())
                    .isBefore(deadline);
            Thread.sleep(100);
        }
    }

    private String read(String name) throws IOException {
        return Files.readString(folder.resolve(name));
    }
}
