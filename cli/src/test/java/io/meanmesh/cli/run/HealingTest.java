package io.meanmesh.cli.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.meanmesh.cli.Shell;
import io.meanmesh.console.json.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Scripted faults under the live protocols, checked against the input file. Node i reads about 2 to the power i. */
class HealingTest {
    private static final int SAMPLES = 200;
    private static final double TOLERANCE = 0.1;
    private static final String AWAY = "{fault: crash, nodes: coordinator, at: 585s, for: 4500s}";

    @TempDir
    Path folder;

    private JsonNode report;
    private List<String> estimates;
    private List<String> record;

    private static double reading(int node, int tick) {
        return Math.pow(2, node) + Math.sin(tick / 40.0);
    }

    private static double average(String nodes, int tick) {
        return nodes.chars()
                .mapToDouble(name -> reading(name - 'a', tick))
                .average()
                .orElseThrow();
    }

    /** A tick is 30 s, and a heartbeat 4 ticks. */
    private void simulate(String options, String... faults) throws IOException {
        Path input = Files.write(
                folder.resolve("in.csv"),
                Stream.concat(
                                Stream.of("a,b,c,d,e"),
                                IntStream.range(0, SAMPLES)
                                        .mapToObj(tick -> IntStream.range(0, 5)
                                                .mapToObj(node -> "" + reading(node, tick))
                                                .collect(Collectors.joining(","))))
                        .toList());
        Path script = Files.writeString(folder.resolve("faults.yaml"), "faults: [" + String.join(", ", faults) + "]");
        report = Json.parse(Shell.run(
                        "simulate --input {} --faults {} --estimates {} --output {}"
                                + " --heartbeat 2m --rmse 0.01 --json " + options,
                        input,
                        script,
                        folder.resolve("estimates.csv"),
                        folder.resolve("average.csv"))
                .out());
        estimates = Files.readAllLines(folder.resolve("estimates.csv"));
        record = Files.readAllLines(folder.resolve("average.csv"));
        assertThat(report.at("/live_checks/breach").isNull())
                .as(report.get("live_checks").toString())
                .isTrue();
    }

    /** Between two ticks, each of these nodes holds the average of just these. */
    private void assertTogether(String nodes, int from, int to) {
        for (int tick = from; tick < to; tick++) {
            String[] cells = estimates.get(tick + 1).split(",", -1);
            for (char name : nodes.toCharArray()) {
                assertThat(Double.parseDouble(cells[cells.length - 5 + name - 'a']))
                        .as("%s at %d", name, tick)
                        .isCloseTo(average(nodes, tick), within(TOLERANCE));
            }
        }
    }

    private void assertRecorded(String nodes, int from, int to) {
        for (int tick = from; tick < to; tick++) {
            assertThat(Double.parseDouble(record.get(tick + 1).replaceAll(".*,", "")))
                    .as("tick %d", tick)
                    .isCloseTo(average(nodes, tick), within(TOLERANCE));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"live-tree", "live-gossip", "live-hub"})
    void nodesDoNotNoticeThatTheCoordinatorIsAwayAndItFetchesWhatItMissed(String protocol) throws IOException {
        simulate("--topology ring --protocol " + protocol, AWAY);

        assertTogether("abcde", 2, SAMPLES);
        assertRecorded("abcde", 2, SAMPLES);
    }

    @ParameterizedTest
    @CsvSource({"live-tree, a", "live-tree, c", "live-gossip, a", "live-gossip, d"})
    void deadNodeIsDroppedWithinThreeHeartbeatsAndJoinsAgainWithNoCoordinator(String protocol, String dead)
            throws IOException {
        simulate(
                "--topology ring --protocol " + protocol,
                AWAY,
                "{fault: power-cut, nodes: " + dead + ", at: 1485s, for: 1500s}");

        String others = "abcde".replace(dead, "");
        assertTogether(others, 62, 99);
        assertRecorded(others, 62, 99);
        assertTogether("abcde", 102, SAMPLES);
        assertRecorded("abcde", 102, SAMPLES);
    }

    @ParameterizedTest
    @ValueSource(strings = {"live-tree", "live-gossip"})
    void eachPartAveragesItsOwnNodesUntilThePartsMerge(String protocol) throws IOException {
        simulate(
                "--topology line --protocol " + protocol,
                AWAY,
                "{fault: partition, nodes: [a, b], at: 1485s, for: 1500s}");

        assertTogether("ab", 62, 99);
        assertTogether("cde", 62, 99);
        assertRecorded("cde", 62, 99);
        assertTogether("abcde", 108, SAMPLES);
    }

    @Test
    void recordIsWholeThoughTheRootHasDiedForGood() throws IOException {
        simulate("--topology star --protocol live-tree", AWAY, "{fault: crash, nodes: a, at: 2985s}");

        assertRecorded("abcde", 2, 99);
    }

    @Test
    void nodeThatHasLostOnlyTheCoordinatorStaysAMember() throws IOException {
        simulate(
                "--topology line --protocol live-tree", "{fault: cut, nodes: [c, coordinator], at: 1485s, for: 3000s}");

        assertRecorded("abcde", 2, SAMPLES);
    }

    /** Whichever node is cut off, and so whether or not it is the first to answer the coordinator. */
    @ParameterizedTest
    @ValueSource(strings = {"a", "b", "c", "d", "e"})
    void outageIsFilledFromTheLargerPartThoughALoneNodeIsStillApart(String lone) throws IOException {
        String cuts = "abcde"
                .replace(lone, "")
                .chars()
                .mapToObj(other -> "{fault: cut, nodes: [" + lone + ", " + (char) other + "], at: 885s}")
                .collect(Collectors.joining(", "));
        simulate("--topology complete --protocol live-tree", AWAY, cuts);

        assertRecorded("abcde".replace(lone, ""), 42, SAMPLES);
    }

    @ParameterizedTest
    @ValueSource(strings = {"a", "b", "c", "d", "e"})
    void outageIsFilledFromTheLargerPartThoughFewNodesContributeAfterIt(String lone) throws IOException {
        simulate(
                "--topology complete --protocol live-tree",
                AWAY,
                "{fault: partition, nodes: " + lone + ", at: 1485s, for: 1500s}",
                "{fault: dead-sensor, nodes: [b, c, d, e], at: 4500s}");

        assertRecorded("abcde".replace(lone, ""), 62, 99);
    }

    @ParameterizedTest
    @ValueSource(strings = {"a", "b", "c", "d", "e"})
    void coordinatorThatStopsRecordsNothingOnTheSilenceOfAnOverdueRoot(String cut) throws IOException {
        simulate(
                "--topology line --protocol live-tree",
                "{fault: cut, nodes: [" + cut + ", coordinator], at: 1485s, for: 400s}",
                "{fault: dead-sensor, nodes: e, at: 1515s, for: 600s}",
                "{fault: edit-settings, at: 1665s, for: 300s}");

        assertRecorded("abcd", 51, 70);
    }

    @Test
    void coordinatorThatIsBackWithinABlockTakesNoReadingOutOfIt() throws IOException {
        simulate(
                "--topology complete --protocol live-tree --block 4",
                "{fault: edit-interval, to: 20s, at: 1470s, for: 1s}");

        assertRecorded("abcde", 4, SAMPLES);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{fault: edit-settings, at: 1485s, for: 1500s}",
                "{fault: edit-interval, to: 20s, at: 1485s, for: 1500s}",
                "{fault: edit-interval, to: 45s, at: 1485s, for: 1500s}",
                "{fault: restore-state, at: 585s, for: 2400s}, {fault: edit-settings, at: 900s},"
                        + " {fault: edit-settings, at: 1800s}"
            })
    void whatAnOperatorDoesLeavesNoWrongOrEmptyTick(String faults) throws IOException {
        simulate("--topology line --protocol live-tree", faults);

        assertRecorded("abcde", 2, SAMPLES);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "{fault: edit-interval, at: 1m} | goes with edit-interval",
                "{fault: crash, nodes: node1, to: 1s} | goes with edit-interval",
                "{fault: edit-interval, to: 0s} | at least 1ms",
                "{fault: edit-settings, nodes: node1} | done to the coordinator",
                "{fault: restore-state, at: 1m} | the copy's age"
            })
    void operatorsFaultThatMakesNoSenseIsRefused(String fault, String cause) throws IOException {
        Shell shell = Shell.run(
                "simulate --nodes 3 --faults {}",
                Files.writeString(folder.resolve("faults.yaml"), "faults: [" + fault + "]"));

        assertThat(shell.status()).isEqualTo(2);
        assertThat(shell.err()).contains(cause);
    }
}
