package io.meanmesh.cli.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.meanmesh.cli.Shell;
import io.meanmesh.console.json.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs that once stored a wrong average and reported success, and sensors that lie. */
class WrongAverageTest {
    @TempDir
    Path folder;

    @FunctionalInterface
    private interface Reading {
        double at(int node, int tick);
    }

    private static double room(int node, int tick) {
        return 20 + 0.3 * node + Math.sin(tick / 300.0 + node / 9.0);
    }

    private Shell simulate(int nodes, int samples, Reading reading, String options) throws IOException {
        List<String> lines = new ArrayList<>(
                List.of(IntStream.range(0, nodes).mapToObj(node -> "n" + node).collect(Collectors.joining(","))));
        IntStream.range(0, samples)
                .forEach(tick -> lines.add(IntStream.range(0, nodes)
                        .mapToObj(node -> "" + reading.at(node, tick))
                        .collect(Collectors.joining(","))));
        return Shell.run(
                "simulate --json --details --input {} --output {} " + options,
                Files.write(folder.resolve("in.csv"), lines),
                folder.resolve("out.csv"));
    }

    /** A column of the output, with NaN for an empty cell. */
    private double[] column(int index) throws IOException {
        return Files.readAllLines(folder.resolve("out.csv")).stream()
                .skip(1)
                .map(line -> line.split(",", -1)[index])
                .mapToDouble(cell -> cell.isEmpty() ? Double.NaN : Double.parseDouble(cell))
                .toArray();
    }

    private static List<String> warnings(Shell shell) throws IOException {
        return shell.json()
                .get("warnings")
                .valueStream()
                .map(warning ->
                        warning.get("kind").asText() + " " + warning.get("node").asText())
                .toList();
    }

    @ParameterizedTest
    @ValueSource(strings = {"tree", "gossip", "live-tree", "live-gossip"})
    void blockInWhichNoWeightedNodeHasReadingsHasNoResult(String protocol) throws IOException {
        simulate(
                        3,
                        96,
                        (node, tick) -> node == 0 && tick / 32 == 1 ? Double.NaN : 20 + node,
                        "--block 32 --weights 1,0,0 --protocol " + protocol)
                .json();
        double[] average = column(1);
        assertThat(Arrays.copyOfRange(average, 32, 64)).containsOnly(Double.NaN);
        assertThat(average[95]).isCloseTo(20, within(0.05));
    }

    @Test
    void missingNodeAmongWeightsOfBothSignsIsNamed() throws IOException {
        assertThat(warnings(simulate(
                        2, 64, (node, tick) -> node == 0 && tick >= 32 ? Double.NaN : 20, "--block 32 --weights 1,-1")))
                .containsExactly("weights n0");
    }

    @ParameterizedTest
    @ValueSource(strings = {"tree", "flow", "gossip", "choco", "live-tree", "live-gossip"})
    void storedAverageMeetsTheTargetItself(String protocol) throws IOException {
        for (int odd : new int[] {0, 25}) {
            JsonNode report = simulate(
                            51, 64, (node, tick) -> node == odd ? 23 : 20, "--rmse 0.5 --protocol " + protocol)
                    .json();
            double error = Arrays.stream(column(1))
                    .map(value -> Math.pow(value - 20 - 3.0 / 51, 2))
                    .average()
                    .orElseThrow();
            assertThat(error)
                    .isLessThan(1.1 * 0.25)
                    .isCloseTo(report.get("average_distortion").asDouble(), within(1e-9));
            assertThat(report.get("audited_average_distortion").asDouble()).isLessThan(1.1 * 0.25);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"tree", "flow", "gossip", "live-tree", "live-gossip"})
    void wildReadingSpoilsNoSampleOutsideABlockThatIsMarkedAsMissed(String protocol) throws IOException {
        Shell shell = simulate(
                5,
                360,
                (node, tick) -> node == 2 && tick == 200 ? 1e30 : room(node, tick),
                "--block 60 --protocol " + protocol);
        JsonNode blocks = Json.parse(shell.out()).get("block_results");
        boolean marked = !protocol.startsWith("live");
        assertThat(blocks.valueStream()
                        .filter(block -> block.hasNonNull("shortfall"))
                        .map(block -> block.get("index").asInt()))
                .isEqualTo(marked ? List.of(3) : List.of());
        double[] average = column(1);
        IntStream.range(0, 360)
                .filter(tick -> marked ? tick / 60 != 3 : tick != 200)
                .forEach(tick -> assertThat(average[tick])
                        .isCloseTo(
                                IntStream.range(0, 5)
                                                .mapToDouble(node -> room(node, tick))
                                                .sum()
                                        / 5,
                                within(0.1)));
    }

    @Test
    void hungSensorCostsItsOwnSamplesAndNoTime() throws IOException {
        Path script = Files.writeString(
                folder.resolve("faults.yaml"), "faults: [{fault: hung-sensor, nodes: node2, at: 12s}]");
        JsonNode report = Shell.run(
                        "simulate --json --nodes 3 --interval 1s --block 5 --blocks 100 --faults {}", script)
                .json();
        assertThat(report.get("seconds").asDouble()).isLessThan(505);
        assertThat(report.at("/block_results/99/contributors")).hasSize(2);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "tree --block 60",
                "tree",
                "flow --block 256",
                "live-tree",
                "live-gossip",
                "live-tree --loss 0.1",
                "tree --block 60 --loss 0.1"
            })
    void outlierIsLeftOutAndTakenBackWithin1024Samples(String protocol) throws IOException {
        Reading stuck = (node, tick) -> node == 2 && tick >= 800 && tick < 2330 ? 85 : room(node, tick);
        assertThat(warnings(simulate(5, 3500, stuck, "--rmse 0.05 --outliers exclude --protocol " + protocol)))
                .contains("outlier n2");
        double[] contributors = column(2);
        assertThat(Arrays.copyOfRange(contributors, 800 + 1024, 2048)).containsOnly(4);
        assertThat(Arrays.copyOfRange(contributors, 2330 + 1024, 3500)).containsOnly(5);
        assertThat(column(1)[2000])
                .isCloseTo(
                        IntStream.of(0, 1, 3, 4)
                                        .mapToDouble(node -> room(node, 2000))
                                        .sum()
                                / 4,
                        within(0.3));
    }

    /** Too few are left to accuse a node: the last two of the sound ones fail at these ticks. */
    @ParameterizedTest
    @CsvSource({
        "live-tree, 1100, 9999",
        "live-tree, 1100, 1100",
        "live-gossip, 1100, 9999",
        "tree --block 64, 1088, 1088"
    })
    void outlierIsTakenBackWhenItRecoversHoweverFewAreLeft(String protocol, int firstFails, int secondFails)
            throws IOException {
        Reading reading = (node, tick) -> node == 2
                ? tick >= 300 && tick < 2200 ? 85 : room(node, tick)
                : tick < (node == 0 ? firstFails : secondFails) ? room(node, tick) : Double.NaN;
        JsonNode warnings = simulate(3, 3328, reading, "--rmse 0.05 --outliers exclude --protocol " + protocol)
                .json()
                .get("warnings");
        assertThat(warnings.valueStream()
                        .filter(warning -> List.of("outlier", "stuck")
                                .contains(warning.get("kind").asText())))
                .isNotEmpty()
                .noneMatch(warning -> warning.get("active").asBoolean());
        assertThat(Arrays.stream(column(1), 300 + 1024, 2200)).noneMatch(average -> average > 25);
        double last = secondFails > 3327 ? (room(1, 3327) + room(2, 3327)) / 2 : room(2, 3327);
        assertThat(column(1)[3327]).isCloseTo(last, within(0.3));
    }

    @Test
    void byDefaultAnOutlierIsNamedAndStaysInAndOffIsSilent() throws IOException {
        Reading pascals = (node, tick) -> node == 4 ? 101_325 + tick % 7 : room(node, tick);
        Shell warned = simulate(5, 200, pascals, "--rmse 0.05");
        assertThat(warnings(warned)).containsExactly("outlier n4", "input n4");
        assertThat(warned.err()).contains("Node n4 reads 101,3");
        assertThat(column(2)).containsOnly(5);
        assertThat(warnings(simulate(5, 200, pascals, "--outliers off"))).isEmpty();
    }

    @Test
    void nodeThatNeverChangesIsNamedOnlyIfTheOthersDo() throws IOException {
        assertThat(warnings(simulate(5, 2048, (node, tick) -> room(node, node == 1 ? Math.min(tick, 900) : tick), "")))
                .containsExactly("stuck n1");
        assertThat(warnings(simulate(5, 2048, (node, tick) -> 20 + node, ""))).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"tree --block 16", "live-tree", "tree --block 16 --radio wifi"})
    void nodeWithAnotherUnitHasNoWeight(String protocol) throws IOException {
        for (String node : List.of("node1", "node2", "node3")) {
            Files.writeString(
                    folder.resolve(node + ".csv"),
                    node.equals("node1") ? "value (Pa)\n" + "101325\n".repeat(64) : "value (°C)\n" + "20\n".repeat(64));
        }
        Shell shell = Shell.run(
                "simulate --json --nodes 3 --blocks 4 --sensor replay:" + folder
                        + "/{name}.csv:1 --output {} --protocol " + protocol,
                folder.resolve("out.csv"));
        assertThat(warnings(shell)).containsExactly("unit node1");
        assertThat(shell.json().get("unit").asText()).isEqualTo("°C");
        assertThat(Arrays.stream(column(1))).allMatch(value -> Math.abs(value - 20) < 0.05);
    }

    @Test
    void detailsCountEachSamplesContributorsAndFilledReadings() throws IOException {
        simulate(
                        3,
                        8,
                        (node, tick) -> (node < 2 && tick == 1) || (node == 1 && tick == 3) || (node == 2 && tick > 4)
                                ? Double.NaN
                                : tick,
                        "--block 4")
                .json();
        assertThat(column(2)).containsExactly(3, 3, 3, 3, 2, 2, 2, 2);
        assertThat(column(3)).containsExactly(0, 2, 0, 1, 0, 0, 0, 0);
    }
}
