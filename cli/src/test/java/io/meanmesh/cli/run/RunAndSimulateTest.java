package io.meanmesh.cli.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.meanmesh.cli.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tests the options, reports and output files of {@code run} and {@code simulate}. */
class RunAndSimulateTest {
    @TempDir
    Path folder;

    private Path file(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text);
    }

    @Test
    void aDashIsNotTakenForAnOutputFilesName() {
        Shell shell = Shell.run("simulate --nodes 2 --block 8 --output -");
        assertThat(shell.status()).isEqualTo(2);
        assertThat(shell.err()).contains("/dev/stdout");
        assertThat(Path.of("-")).doesNotExist();
    }

    @Test
    void runWithNoOptionsAveragesTheBuilding() {
        Shell shell = Shell.run("run");
        assertThat(shell.status()).isZero();
        assertThat(shell.out()).contains("24 nodes", "°C met", "Float32");
    }

    @Test
    void jsonHasTheDocumentedFieldsAndIsTheSameEachTime() throws IOException {
        String line = "simulate --nodes 6 --source laplace --block 100 --protocol gossip --rmse 0.05 --json --seed 9";
        Shell shell = Shell.run(line);
        assertThat(shell.json().fieldNames())
                .toIterable()
                .contains("format", "protocol", "codec", "seed", "nodes", "blocks", "samples", "rounds", "messages")
                .contains("target_distortion", "distortion", "audited_distortion", "met", "rate", "wire_rate")
                .contains("control_rate", "largest_message_bits");
        assertThat(shell.json().at("/block_results/2").fieldNames())
                .toIterable()
                .contains("index", "contributors", "distortion", "rate", "met");
        assertThat(shell.json().get("target_distortion").asDouble()).isEqualTo(0.0025);
        assertThat(Shell.run(line)).isEqualTo(shell);
        assertThat(Shell.run(line + "1").out()).isNotEqualTo(shell.out());
    }

    @Test
    void filesHoldTheAverageAndNamesStayText() throws IOException {
        Path input = file("in.csv", "time,north,=south,roof\n1,20,18,22\n2,21,,23\n3,22,20,27\n");
        Path average = folder.resolve("average.csv");
        Path estimates = folder.resolve("estimates.csv");
        Path links = folder.resolve("links.csv");
        Path trace = folder.resolve("trace.csv");
        JsonNode report = Shell.run(
                        "simulate --input {} --rmse 1e-4 --output {} --estimates {} --links {} --trace {} --json",
                        input,
                        average,
                        estimates,
                        links,
                        trace)
                .json();
        assertThat(Arrays.stream(Shell.numbers(Files.readAllLines(average).stream()))
                        .mapToDouble(row -> row[0])
                        .toArray())
                .containsExactly(new double[] {20, 21, 23}, within(1e-3));
        assertThat(Files.readAllLines(estimates)).hasSize(4).startsWith("time,north,'=south,roof");
        assertThat(report.get("filled_readings").asInt()).isOne();
        for (Path table : List.of(links, trace)) {
            int column = table.equals(links) ? 3 : 4;
            double bits = Files.readAllLines(table).stream()
                    .skip(1)
                    .mapToDouble(line -> Double.parseDouble(line.split(",")[column]))
                    .sum();
            assertThat(bits).isCloseTo(report.get("rate").asDouble() * 9, within(1e-9));
        }
    }

    /** A plan meets its distortion on average over edge sequences, so the test is on the mean of many blocks. */
    @Test
    void idealGossipAgreesWithItsPlan() throws IOException {
        JsonNode setup =
                Shell.run("plan --nodes 12 --distortion 1e-3 --json").json().get("ideal_gossip");
        JsonNode run = Shell.run(
                        "simulate --nodes 12 --source gaussian --codec ideal --side-info off --block 128 --json"
                                + " --blocks 400 --rounds " + setup.get("rounds") + " --local-distortion "
                                + setup.get("local_distortion"))
                .json();
        SummaryStatistics blocks = new SummaryStatistics();
        run.get("block_results")
                .forEach(block -> blocks.addValue(block.get("distortion").asDouble()));
        assertThat(blocks.getMean()).isCloseTo(1e-3, within(2.6 * blocks.getStandardDeviation() / 20));
        assertThat(run.get("rate").asDouble()).isCloseTo(setup.get("rate").asDouble(), withinPercentage(0.5));
        assertThat(run.get("real_code").asBoolean()).isFalse();
        assertThat(Shell.run("run --codec ideal").status()).isEqualTo(2);
    }

    @Test
    void configFileGivesOptionsAndTheCommandLineWins() throws IOException {
        file("net.csv", "a,b\nb,c\n");
        Path config = file(
                "run.yaml",
                "source: gaussian\nedges: net.csv\nweights: [0.5, 0.25, 0.25]\n"
                        + "rmse: 0.1\nside-info: off\njson: true\nblocks: 1\n");
        JsonNode report =
                Shell.run("simulate --config {} --distortion 1e-3", config).json();
        assertThat(report.get("edges").asInt()).isEqualTo(2);
        assertThat(report.get("target_distortion").asDouble()).isEqualTo(1e-3);
    }

    @Test
    void targetOutOfReachEndsWithStatusThreeAndAReason() {
        Shell shell = Shell.run(
                "simulate --nodes 5 --source gaussian --blocks 1 --protocol gossip --codec float32 --rmse 1e-12");
        assertThat(shell.status()).isEqualTo(3);
        assertThat(shell.err()).contains("precision");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "--rmse 0.1 --budget 3|only one of",
                "--rmse -1|above 0",
                "--rmse NaN|not a number",
                "--rounds 5|go together",
                "--protocol tree --rounds 5 --local-distortion 0.1|--protocol gossip",
                "--protocol gosip|gossip",
                "--nodez 4|--nodes",
                "--nodes 0|from 1",
                "--block 0|from 1",
                "--nodes 3 --weights 1,2|2 values",
                "--range 1|not connected",
                "--codec float32 --message-bits 100|32768 bits",
                "--input nowhere.csv|nowhere.csv",
                "--output nowhere/out.csv|no such file",
                "--valid-range 5|LO..HI"
            })
    void badOptionsGetStatusTwoAndTheCause(String options, String cause) {
        Shell shell = Shell.run("simulate " + options);
        assertThat(shell.status()).isEqualTo(2);
        assertThat(shell.err()).contains(cause).doesNotContain("Exception");
        assertThat(shell.out()).isEmpty();
    }

    @Test
    void badInputOverwritesNoFile() throws IOException {
        Path input = file("in.csv", "a,b\n1,2\n3,x4\n");
        Path old = file("old.csv", "kept");
        assertThat(Shell.run("simulate --input {} --output {}", input, input).err())
                .contains("overwritten");
        assertThat(Shell.run("simulate --input {} --output {}", input, old).err())
                .contains("line 3");
        assertThat(Shell.run("simulate --output {} --estimates {}", old, folder).status())
                .isEqualTo(2);
        assertThat(Shell.run("simulate --config {}", file("c.yaml", "side_info: on"))
                        .err())
                .contains("side-info");
        assertThat(old).hasContent("kept");
        assertThat(folder.toFile().list()).containsExactlyInAnyOrder("in.csv", "old.csv", "c.yaml");
    }
}
