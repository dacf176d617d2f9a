package io.meanmesh.cli.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.meanmesh.cli.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Zones, sums, directions and named nodes. Expected values are worked out here, from the readings. */
class ZonesTest {
    private static final int SAMPLES = 600;

    @TempDir
    Path folder;

    private Path readings(int nodes, int samples, ToDoubleBiFunction<Integer, Integer> reading) throws IOException {
        List<String> lines = new ArrayList<>(List.of("time," + joined(nodes, node -> "n" + node, ",")));
        IntStream.range(0, samples)
                .forEach(tick -> lines.add(tick + ","
                        + joined(nodes, node -> "" + reading.applyAsDouble(node, tick), ",")
                                .replace("NaN", "")));
        return Files.write(folder.resolve("in.csv"), lines);
    }

    private Path zones(int nodes, IntFunction<String> zone) throws IOException {
        return Files.writeString(
                folder.resolve("zones.csv"), joined(nodes, node -> "n" + node + "," + zone.apply(node), "\n"));
    }

    private static String joined(int nodes, IntFunction<String> text, String separator) {
        return IntStream.range(0, nodes).mapToObj(text).collect(Collectors.joining(separator));
    }

    private static List<String> column(Path file, String name) throws IOException {
        List<String> lines = Files.readAllLines(file);
        int index = Arrays.asList(lines.get(0).split(",")).indexOf(name);
        assertThat(index).as(name + " in " + lines.get(0)).isPositive();
        return lines.stream().skip(1).map(line -> line.split(",", -1)[index]).toList();
    }

    private static double[] numbers(Path file, String name) throws IOException {
        return column(file, name).stream().mapToDouble(Double::parseDouble).toArray();
    }

    /** Every third node is in a cold store. */
    private static double room(int node, int tick) {
        return (node % 3 == 0 ? -20 : 20) + Math.sin(tick / 40.0 + node) + 0.1 * Math.sin(tick / 7.0 + node * node);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "simulate --topology grid",
                "simulate --topology line --protocol live-hub",
                "simulate --topology ring --block 4",
                "simulate --topology grid --transport datagram --radio 802.15.4",
                "run --topology star"
            })
    void eachZoneMeetsItsOwnBoundAndNamesItsWarmestNode(String command) throws IOException {
        Path output = folder.resolve("out.csv");
        Path estimates = folder.resolve("estimates.csv");
        JsonNode report = Shell.run(
                        command + " --json --details --input {} --zones {} --output {} --estimates {}"
                                + " --quantities t,t/*,t.max/* --max-error 0.1,t/cold=0.01",
                        readings(9, SAMPLES, ZonesTest::room),
                        zones(9, node -> node % 3 == 0 ? "cold" : "warm"),
                        output,
                        estimates)
                .json();

        assertThat(report.get("warnings")).isEmpty();
        assertThat(report.get("quantities").findValuesAsText("zone")).containsExactly("cold", "warm", "cold", "warm");
        assertThat(column(estimates, "t/cold:n1")).containsOnly("");
        List<String> cold = column(output, "t/cold");
        List<String> atNode = column(estimates, "t/cold:n6");
        List<String> named = column(output, "t.max/warm.node");
        // A radio takes some samples to start.
        for (int tick = 20; tick < SAMPLES; tick++) {
            int now = tick;
            double mean = (room(0, tick) + room(3, tick) + room(6, tick)) / 3;
            double warmest = IntStream.range(0, 9)
                    .mapToDouble(node -> room(node, now))
                    .max()
                    .orElseThrow();
            assertThat(Double.parseDouble(cold.get(tick))).isCloseTo(mean, within(0.01));
            assertThat(Double.parseDouble(atNode.get(tick))).isCloseTo(mean, within(0.01));
            assertThat(room(Integer.parseInt(named.get(tick).substring(1)), tick))
                    .isGreaterThan(warmest - 0.2);
        }
    }

    @Test
    void zonesCorrectionsStayOnTheEdgesThatJoinItToTheRoot() throws IOException {
        Path links = folder.resolve("links.csv");
        Shell.run(
                        "simulate --json --topology line --input {} --zones {} --quantities t/end --links {}",
                        readings(9, SAMPLES, ZonesTest::room),
                        zones(9, node -> node < 2 ? "end" : "rest"),
                        links)
                .json();

        // The root is in the middle. A few frames go everywhere as the view starts.
        assertThat(Files.readAllLines(links).stream()
                        .skip(1)
                        .filter(row -> Long.parseLong(row.split(",")[2]) > 5)
                        .map(row -> row.substring(0, 5)))
                .containsExactlyInAnyOrder("n0,n1", "n1,n0", "n1,n2", "n2,n3", "n3,n4");
    }

    @Test
    void sixtyFourZonesWorkAndOneMoreIsRefused() throws IOException {
        Path output = folder.resolve("out.csv");
        Path input = readings(65, 40, ZonesTest::room);
        String command = "simulate --json --topology grid --input {} --zones {} --output {} --max-error 0.05"
                + " --quantities t/*,t.min/*,t.sum/*";
        Shell.run(command, input, zones(65, node -> "z" + node % 64), output).json();

        assertThat(numbers(output, "t.sum/z0")[39]).isCloseTo(room(0, 39) + room(64, 39), within(0.05));
        assertThat(numbers(output, "t.min/z63")[39]).isCloseTo(room(63, 39), within(0.05));
        assertThat(Shell.run(command, input, zones(65, node -> "z" + node), output)
                        .err())
                .contains("up to 64 zones");
    }

    @Test
    void outlierIsFoundWithinItsZone() throws IOException {
        JsonNode report = Shell.run(
                        "simulate --json --protocol live-tree --rmse 0.05 --input {} --zones {}",
                        readings(15, SAMPLES, (node, tick) -> room(node == 1 ? 0 : node, tick)),
                        zones(15, node -> node % 3 == 0 ? "cold" : "warm"))
                .json();

        assertThat(report.get("warnings").findValuesAsText("node")).containsExactly("n1");
    }

    @ParameterizedTest
    @ValueSource(strings = {"tree", "flow", "live-tree", "live-hub", "live-gossip"})
    void sumHasOnlyTheReadingsThatArePresent(String protocol) throws IOException {
        Path output = folder.resolve("out.csv");
        Shell.run(
                        "simulate --json --details --block 32 --quantities rain.sum --input {} --output {} --protocol "
                                + protocol,
                        readings(4, 96, (node, tick) -> node == 3 && tick / 32 == 1 ? Double.NaN : 2),
                        output)
                .json();

        double[] sums = numbers(output, "rain.sum");
        assertThat(new double[] {sums[10], sums[50], sums[90]}).containsExactly(new double[] {8, 6, 8}, within(0.05));
        assertThat(column(output, "contributors").get(50)).isEqualTo("3");
    }

    @Test
    void columnThatIsNamedLikeASumIsStillAveraged() throws IOException {
        Path input = Files.writeString(
                folder.resolve("log.csv"),
                "time,node,rain.sum,wind,wind.direction\n0,a,2,5,350\n0,b,4,7,30\n1,a,2,5,350\n1,b,4,7,30\n");
        Path output = folder.resolve("out.csv");
        Shell.run("simulate --json --quantities rain.sum,wind,wind.direction --input {} --output {}", input, output)
                .json();

        assertThat(Shell.numbers(Files.readAllLines(output).stream())[1])
                .containsExactly(new double[] {3, 6, 10}, within(0.05));
    }

    @ParameterizedTest
    @ValueSource(strings = {"live-tree", "live-hub"})
    void directionCrossesNorthAndIsEmptyWhereTheWindsCancel(String protocol) throws IOException {
        Path output = folder.resolve("out.csv");
        // Two vanes part evenly from a mean that turns, until they are opposed.
        JsonNode report = Shell.run(
                        "simulate --json --max-error 0.5 --quantities wind.direction --input {} --output {} --protocol "
                                + protocol,
                        readings(2, 100, (node, tick) -> (680 + tick + (2 * node - 1) * Math.min(90, tick)) % 360),
                        output)
                .json();

        List<String> directions = column(output, "wind.direction");
        for (int tick = 0; tick < 90; tick++) {
            double direction = Double.parseDouble(directions.get(tick));
            assertThat(direction).isBetween(0.0, 360.0);
            assertThat(Math.IEEEremainder(direction - (320 + tick), 360)).isCloseTo(0, within(0.5));
        }
        assertThat(directions.subList(90, 100)).containsOnly("");
        assertThat(report.get("warnings").toString()).contains("cancel out");
    }

    @ParameterizedTest
    @ValueSource(strings = {"tree", "live-tree"})
    void plainMeanOfDirectionsIsWarnedOf(String protocol) throws IOException {
        Path input = readings(2, 40, (node, tick) -> node == 0 ? 350 : 10);

        assertThat(Shell.run("simulate --quantities wind --input {} --protocol " + protocol, input)
                        .err())
                .contains("--quantities wind.direction");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "--quantities t/* --protocol tree | needs --protocol live-tree or live-hub",
                "--quantities t/a --protocol live-gossip | needs --protocol live-tree or live-hub",
                "--quantities t.direction --budget 4 | with --rmse or --max-error",
                "--quantities t.sum --weights 1,2 | Leave out --weights",
                "--quantities t/b | has no such zone. It has a.",
                "--quantities t/a/b | cannot name a zone",
                "--quantities t/* --rmse u/a=1 | no quantity here"
            })
    void whatCannotGoTogetherIsRefusedWithWhatWould(String options, String advice) throws IOException {
        Shell refused = Shell.run(
                "simulate --input {} --zones {} " + options, readings(2, 4, ZonesTest::room), zones(2, node -> "a"));

        assertThat(refused.status()).isEqualTo(2);
        assertThat(refused.err()).contains(advice);
    }
}
