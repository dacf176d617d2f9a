package io.meanmesh.cli.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.meanmesh.cli.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The live protocols, as the commands offer them. */
class LiveProtocolsTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "simulate --max-error 0.1 --protocol tree | live-tree",
                "simulate --max-error 0.1 --protocol live-gossip | live-tree",
                "simulate --max-error 0 --protocol live-tree | --max-error",
                "simulate --max-error 0.1 --rmse 0.1 --protocol live-tree | --max-error",
                "simulate --protocol live-tree --codec ideal | not a real code",
                "simulate --protocol live-tree --message-bits 8 | at least 32",
                "simulate --protocol live-tree --heartbeat 0s | heartbeat",
                "simulate --protocol live-hub --param band=1 | live-hub has depth-power, root-band, widening",
                "run --protocol live-tree --param root-band=1 | live-tree has no parameters",
                "sweep --protocol tree,live-tree --param root-band=1 | tree has no parameters; live-tree has no",
                "sweep --protocol tree,live-hub --param root-band=0 | from 0.01 to 100",
                "coordinator --nodes 2 --protocol live-hub --param depth-power=-1 | from 0 to 2",
                "simulate --protocol live-hub --param root-band | NAME=VALUE",
                "simulate --protocol live-hub --param root-band=NaN | not a number",
                "simulate --protocol live-hub --param root-band=1e999 | not a number",
                "simulate --protocol live-hub --param root-band=1 --param root-band=2 | twice",
                "agent --name a --sensor sim:bme280 --http 0.0.0.0:7481 | loopback"
            })
    void settingsThatCannotWorkAreRefusedWithAdvice(String line, String advice) {
        Shell shell = Shell.run(line);

        assertThat(shell.status()).as(shell.err()).isEqualTo(2);
        assertThat(shell.err()).contains(advice);
    }

    @Test
    void boundHoldsInTheEstimatesFileOnTheSampleOfAJump() throws IOException {
        Path input = Files.write(
                folder.resolve("in.csv"),
                IntStream.range(-1, 60)
                        .mapToObj(row -> row < 0 ? "a,b,c" : "1,2," + (row < 30 ? 3 : 3000))
                        .toList());
        Path estimates = folder.resolve("estimates.csv");
        JsonNode report = Shell.run(
                        "simulate --protocol live-tree --max-error 0.01 --topology line --json"
                                + " --input {} --estimates {}",
                        input,
                        estimates)
                .json();

        double[][] rows = Shell.numbers(Files.readAllLines(estimates).stream());
        assertThat(rows.length).isEqualTo(60);
        for (int row = 0; row < rows.length; row++) {
            double mean = row < 30 ? 2 : 1001;
            assertThat(rows[row]).containsExactly(new double[] {mean, mean, mean}, within(0.01));
        }
        assertThat(report.get("all_rate").asDouble())
                .isCloseTo(
                        report.get("wire_rate").asDouble()
                                + report.get("control_rate").asDouble(),
                        within(1e-9));
        assertThat(report.get("delay_samples").asInt()).isEqualTo(1);
    }

    @Test
    void planPredictsAllBytes() throws IOException {
        String options = " --nodes 9 --topology grid --rmse 0.05 --block 16 --protocol live-tree --json";
        double predicted = Shell.run("plan" + options)
                .json()
                .get("all_bytes")
                .findValue("all_rate")
                .asDouble();
        double measured = Shell.run("simulate --source gaussian --blocks 200 --seed 9" + options)
                .json()
                .get("all_rate")
                .asDouble();

        assertThat(predicted).isCloseTo(measured, within(0.15 * measured));
    }

    @Test
    void sweepComparesLiveAndLockStepByAllBytes() {
        Shell sweep = Shell.run(
                "sweep --nodes 4 --protocol live-tree,tree --block 4 --blocks 16 --rmse 0.05 --seeds 1 --output {}",
                folder.resolve("out"));

        assertThat(sweep.status()).as(sweep.err()).isZero();
        assertThat(sweep.out()).contains("live-tree").containsIgnoringCase("all bytes");
    }

    @Test
    void parameterFromTheLineOrAConfigSetsTheBands() throws IOException {
        String line = "simulate --nodes 6 --topology line --protocol live-hub --max-error 0.02 --blocks 300 --json";
        Path config = Files.writeString(folder.resolve("hub.yaml"), "param: {root-band: 0.01}\n");

        JsonNode usual = Shell.run(line).json();
        JsonNode narrow = Shell.run(line + " --param root-band=0.01").json();

        assertThat(narrow.at("/parameters/root-band").asDouble()).isEqualTo(0.01);
        assertThat(narrow.get("rate").asDouble())
                .isGreaterThan(usual.get("rate").asDouble());
        assertThat(Shell.run(line + " --config {}", config).json()).isEqualTo(narrow);
    }

    @Test
    void sweepGivesAParameterToTheProtocolsThatHaveItAndIsNotResumedWithAnother() {
        String line = "sweep --nodes 3 --protocol live-tree,live-hub --blocks 50 --rmse 0.1 --seeds 1 --output {}";

        Shell first = Shell.run(line + " --param root-band=0.01", folder.resolve("narrow"));
        Shell second = Shell.run(line + " --param root-band=2", folder.resolve("narrow"));
        Shell usual = Shell.run(line, folder.resolve("usual"));

        assertThat(row(first, "live-tree")).isEqualTo(row(usual, "live-tree"));
        assertThat(row(first, "live-hub")).isNotEqualTo(row(usual, "live-hub"));
        assertThat(second.status()).isEqualTo(2);
        assertThat(second.err()).contains("--param");
    }

    private static String row(Shell sweep, String protocol) {
        return sweep.out()
                .lines()
                .filter(line -> line.contains(protocol))
                .findFirst()
                .orElseThrow()
                .replaceAll(" +", " ");
    }

    @Test
    void initWritesALiveClusterWithTheNodeApi() throws IOException {
        Path cluster = folder.resolve("cluster");
        assertThat(Shell.run("init --coordinator hub.local a.local --dir {}", cluster)
                        .status())
                .isZero();

        assertThat(Files.readAllLines(cluster.resolve("coordinator/coordinator.yaml")))
                .contains("protocol: live-tree", "block: 1");
        assertThat(Files.readString(cluster.resolve("nodes/a/agent.yaml")))
                .containsPattern("(?m)^http: .?127.0.0.1:7481");
    }
}
