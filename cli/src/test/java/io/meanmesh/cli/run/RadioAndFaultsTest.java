package io.meanmesh.cli.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.meanmesh.averaging.Protocols;
import io.meanmesh.cli.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Simulates radios and scripted faults. Node n reads 2ⁿ plus a sine, so a block's average shows who contributed. */
class RadioAndFaultsTest {
    private static final int NODES = 5;
    private static final int BLOCK = 100;
    private static final int BLOCKS = 5;

    @TempDir
    Path folder;

    private static double reading(int node, int tick) {
        return Math.pow(2, node) + Math.sin(tick / 9.0 + node);
    }

    private Shell simulate(String options, String... faults) throws IOException {
        Path script = Files.writeString(folder.resolve("faults.yaml"), "faults: [" + String.join(", ", faults) + "]");
        return simulate(options, script);
    }

    private Shell simulate(String options, Path script) throws IOException {
        Path input = Files.write(
                folder.resolve("in.csv"),
                Stream.concat(
                                Stream.of("a,b,c,d,e"),
                                IntStream.range(0, BLOCK * BLOCKS)
                                        .mapToObj(tick -> IntStream.range(0, NODES)
                                                .mapToObj(node -> "" + reading(node, tick))
                                                .collect(Collectors.joining(","))))
                        .toList());
        return Shell.run(
                "simulate --input {} --faults {} --estimates {} --block 100 --json " + options,
                input,
                script,
                folder.resolve("estimates.csv"));
    }

    /** Each block's contributors, after checking every estimate against their average. */
    private List<String> contributors(JsonNode report) throws IOException {
        List<String> rows = Files.readAllLines(folder.resolve("estimates.csv"));
        List<String> blocks = new ArrayList<>();
        for (JsonNode block : report.get("block_results")) {
            String names = block.get("contributors")
                    .valueStream()
                    .map(JsonNode::asText)
                    .collect(Collectors.joining());
            DoubleStream errors = IntStream.range(BLOCK * blocks.size(), BLOCK * (blocks.size() + 1))
                    .boxed()
                    .flatMapToDouble(tick -> {
                        double average = names.chars()
                                .mapToDouble(name -> reading(name - 'a', tick))
                                .average()
                                .orElseThrow();
                        return Stream.of(rows.get(tick + 1).split(","))
                                .skip(1)
                                .filter(cell -> !cell.isEmpty())
                                .mapToDouble(cell -> Math.pow(Double.parseDouble(cell) - average, 2));
                    });
            assertThat(errors.average().orElse(0)).as("block %d", blocks.size()).isLessThan(1.5e-4);
            blocks.add(names);
        }
        return blocks;
    }

    static List<String> protocols() {
        return Protocols.lockStepNames();
    }

    @ParameterizedTest
    @MethodSource("protocols")
    void nodeThatDiesInABlockIsLeftOutOfItAndReturnsForTheNext(String protocol) throws IOException {
        JsonNode report = simulate(
                        "--topology ring --protocol " + protocol, "{fault: power-cut, nodes: c, block: 1, for: 90s}")
                .json();

        assertThat(contributors(report)).containsExactly("abcde", "abde", "abcde", "abcde", "abcde");
        assertThat(report.at("/block_results/1/attempts").asInt()).isGreaterThan(1);
    }

    @Test
    void everyBlockMatchesTheInputFileUnderRandomFaults() throws IOException {
        for (int seed = 1; seed <= 25; seed++) {
            assertThat(contributors(simulate("--topology ring --seed " + seed, Path.of("random"))
                            .json()))
                    .hasSize(BLOCKS);
        }
    }

    @Test
    void gapInReadingsEqualsThePowerCutEvenWhileTheCoordinatorIsDown() throws IOException {
        Path script = Files.writeString(folder.resolve("faults.yaml"), """
                faults:
                  - {fault: crash, nodes: coordinator, at: 10m, for: 2h}
                  - {fault: power-cut, nodes: node2, at: 125m, for: 10m}
                """);
        JsonNode report = Shell.run("simulate --nodes 4 --block 100 --json --faults {}", script)
                .json();

        assertThat(report.get("block_results"))
                .allMatch(block -> block.get("contributors").size() == 4);
        assertThat(report.get("filled_readings").asInt()).isBetween(20, 21);
    }

    @Test
    void agentsSpoolWhileTheCoordinatorIsAwayAndNoBlockIsSkipped() throws IOException {
        JsonNode report = simulate(
                        "",
                        "{fault: power-cut, nodes: coordinator, block: 0, for: 3h}",
                        "{fault: clock-jump, nodes: [coordinator, b], at: 1h, by: -20000d}")
                .json();

        assertThat(contributors(report)).hasSize(BLOCKS).containsOnly("abcde");
        assertThat(report.get("filled_readings").asInt()).isZero();
    }

    @Test
    void coordinatorsFullDiskDelaysBlocksAndLosesNone() throws IOException {
        JsonNode report = simulate("", "{fault: full-disk, nodes: coordinator, at: 1h, for: 2h}")
                .json();

        assertThat(contributors(report)).hasSize(BLOCKS).containsOnly("abcde");
        assertThat(report.get("most_seconds_to_converge").asDouble()).isGreaterThan(3600);
    }

    @Test
    void treeGoesRoundACutLinkAndALineKeepsItsLongerPart() throws IOException {
        String cut = "{fault: cut, nodes: [b, c], at: 70m}";

        assertThat(contributors(simulate("--topology ring", cut).json())).containsOnly("abcde");
        assertThat(contributors(simulate("--topology line", cut).json()))
                .containsExactly("abcde", "cde", "cde", "cde", "cde");
    }

    @Test
    void deadSensorHasNoWeightButItsNodeStillRelays() throws IOException {
        assertThat(contributors(simulate("--topology line", "{fault: dead-sensor, nodes: c}")
                        .json()))
                .containsOnly("abde");
    }

    @ParameterizedTest
    @MethodSource("protocols")
    void everyProtocolMeetsItsTargetWithThreePacketsInTenLost(String protocol) throws IOException {
        String run = "simulate --nodes 12 --source gaussian --block 512 --blocks 2 --json --protocol " + protocol;
        JsonNode lossless = Shell.run(run).json();
        JsonNode lossy = Shell.run(run + " --loss 0.3").json();

        assertThat(lossy.get("met").asBoolean()).isTrue();
        assertThat(lossy.get("rate")).isEqualTo(lossless.get("rate"));
        // A packet and its acknowledgement must both get through.
        assertThat(lossy.get("wire_rate").asDouble() / lossless.get("wire_rate").asDouble())
                .isCloseTo(1 / 0.49, within(0.5));
        assertThat(lossy.get("retry_rate").asDouble())
                .isGreaterThan(lossless.get("rate").asDouble() / 2);
    }

    @Test
    void airtimeAndEnergyFollowFromTheRadiosFigures() throws IOException {
        JsonNode report = Shell.run("simulate --nodes 6 --source gaussian --topology star --radio 802.15.4 --json")
                .json();

        double bits = 6
                * 4096
                * (report.get("wire_rate").asDouble()
                        + report.get("control_rate").asDouble());
        assertThat(report.get("airtime_seconds").asDouble()).isCloseTo(bits / 250e3, within(1e-6));
        assertThat(report.get("busiest_node").asText()).isEqualTo("node1");
        JsonNode hub = report.at("/node_results/0");
        double sending = hub.get("send_seconds").asDouble();
        double seconds = report.get("seconds").asDouble();
        double coulombs = 0.0174 * sending + 0.0188 * (seconds - sending);
        assertThat(hub.get("energy_joules").asDouble()).isCloseTo(3 * coulombs, withinPercentage(0.1));
        assertThat(hub.get("battery_days").asDouble())
                .isCloseTo(2.5 / (coulombs / seconds) / 24, withinPercentage(0.1));
    }

    @Test
    void lockStepRadioListensBetweenSamplesToo() throws IOException {
        String run = "simulate --nodes 9 --topology grid --radio 802.15.4 --idle-listening 0.01 --block 256 --blocks 2"
                + " --json";
        JsonNode report = Shell.run(run).json();

        assertThat(report.get("seconds").asDouble()).isCloseTo(512 * 30, within(5.0));
        // 2,500 mAh at a hundredth of 18.8 mA. The traffic adds under a thousandth.
        assertThat(report.get("battery_days").asDouble()).isCloseTo(2500 / 0.188 / 24, withinPercentage(0.1));
    }

    @Test
    void missedLiveRunHasAMissedStretchAndBlamesItsLatency() throws IOException {
        Shell shell = Shell.run("simulate --nodes 4 --protocol live-tree --latency 1h --blocks 100 --json");
        JsonNode report = new ObjectMapper().readTree(shell.out());

        assertThat(shell.status()).isEqualTo(3);
        assertThat(report.get("block_results").findValuesAsText("met")).contains("false");
        assertThat(report.get("reason").asText())
                .contains("too late", "--latency")
                .doesNotContain("readings");
    }

    @Test
    void radioThatSleepsSpendsOnlyOnItsTraffic() throws IOException {
        JsonNode node = Shell.run("simulate --nodes 3 --source gaussian --radio 802.15.4 --idle-listening 0 --json")
                .json()
                .at("/node_results/0");

        assertThat(node.get("energy_joules").asDouble())
                .isCloseTo(
                        3
                                * (0.0174 * node.get("send_seconds").asDouble()
                                        + 0.0188 * node.get("receive_seconds").asDouble()),
                        within(1e-9));
    }

    @ParameterizedTest
    @ValueSource(strings = {"tree --block 256 --blocks 2", "live-tree --blocks 1024", "live-gossip --blocks 1024"})
    void targetIsMetWithSixPacketsInTenLost(String protocol) throws IOException {
        JsonNode report = Shell.run(
                        "simulate --nodes 9 --topology grid --radio 802.15.4 --loss 0.6 --rmse 0.05 --json --protocol "
                                + protocol)
                .json();

        assertThat(report.get("met").asBoolean()).isTrue();
        assertThat(report.get("block_results"))
                .as("all but gossip's first few samples")
                .allMatch(block -> block.get("contributors").size() == 9
                        || (block.get("index").asInt() == 0
                                && block.get("samples").asInt() < 8));
    }

    @Test
    void controlFramesPayForEachHopToTheCoordinator() throws IOException {
        String run = "simulate --nodes 5 --topology line --source gaussian --block 64 --latency 1ms --json";
        double direct = Shell.run(run).json().get("control_rate").asDouble();

        // The five nodes are 2 hops from the line's end on average, and 1.2 from its middle.
        assertThat(Shell.run(run + " --coordinator-at node1")
                                .json()
                                .get("control_rate")
                                .asDouble()
                        / direct)
                .isCloseTo(2, within(0.3));
        assertThat(Shell.run(run + " --coordinator-at node3")
                                .json()
                                .get("control_rate")
                                .asDouble()
                        / direct)
                .isCloseTo(1.2, within(0.3));
        assertThat(Shell.run(run + " --coordinator-at attic").err()).contains("attic");
    }

    @Test
    void loraKeepsToItsDutyCycle() throws IOException {
        JsonNode report = Shell.run("simulate --nodes 4 --source gaussian --radio lora --json")
                .json();

        assertThat(report.get("node_results"))
                .allMatch(node -> node.get("send_seconds").asDouble()
                        < 0.0101 * report.get("seconds").asDouble());
    }

    @Test
    void fartherNodesLoseMorePackets() throws IOException {
        Path positions = Files.writeString(folder.resolve("near.csv"), "name,x,y\na,0,0\nb,5,0\n");
        String run = "simulate --source gaussian --positions {} --range 100 --radio 802.15.4 --json";
        assertThat(Shell.run(run, positions).json().get("retries").asInt()).isZero();

        Files.writeString(positions, "name,x,y\na,0,0\nb,60,0\n");
        assertThat(Shell.run(run, positions).json().get("retries").asInt()).isGreaterThan(20);
    }

    @Test
    void sameSeedGivesTheSameFaultsAndBytes() {
        String run = "simulate --nodes 6 --block 64 --faults random --loss 0.1 --json --seed ";

        assertThat(Shell.run(run + 5).out())
                .contains("at_seconds")
                .isEqualTo(Shell.run(run + 5).out())
                .isNotEqualTo(Shell.run(run + 6).out());
    }

    @Test
    void coordinatorThatNeverReturnsEndsTheRunWithAReason() throws IOException {
        Shell shell = simulate("", "{fault: crash, nodes: coordinator, block: 1}");

        assertThat(shell.status()).isEqualTo(1);
        assertThat(shell.err()).contains("Block 1 cannot be finished");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "{fault: explode}                       | must be one of lose",
                "{fault: crash, nodes: z}               | no node \"z\"",
                "{fault: crash, node: a}                | no key \"node\"",
                "{fault: cut, nodes: a}                 | two \"nodes\"",
                "{fault: lose, chance: 30}              | from 0 to 1",
                "{fault: crash, nodes: a, for: 5}       | not a length of time",
                "{fault: crash, nodes: a, block: 5}     | from 0 to 4",
                "{fault: crash, nodes: a, nodes: b}     | each key once"
            })
    void badScriptIsRefusedWithItsCause(String fault, String cause) throws IOException {
        Shell shell = simulate("", fault);

        assertThat(shell.status()).isEqualTo(2);
        assertThat(shell.err()).contains("faults.yaml").contains(cause);
    }
}
