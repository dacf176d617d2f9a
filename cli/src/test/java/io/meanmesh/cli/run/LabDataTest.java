package io.meanmesh.cli.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import io.meanmesh.cli.Shell;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Runs on five days of the Intel Berkeley Research Lab's temperatures. Skipped if they are not beside the checkout. */
class LabDataTest {
    private static final Path LAB = Path.of("../../shared/data/intel-lab");

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({
        "run, 0.05, 0.45, ''",
        "simulate, 0.01, 1.4, ''",
        "simulate, 0.05, 11, --transform off --codec scalar",
        "simulate, 0.05, 8, --protocol flow --schedule greedy --blocks 1",
        "simulate, 0.05, 300, --protocol gossip --blocks 1"
    })
    void targetIsMetByRecomputation(String command, double rmse, double maxRate, String options) throws IOException {
        assumeTrue(Files.isDirectory(LAB), "The lab data is not at " + LAB);
        Path input = LAB.resolve("temperature.csv.gz");
        Path output = folder.resolve("estimates.csv");
        JsonNode report = Shell.run(
                        command + " --input {} --positions {} --range 7 --block 2880 --json --estimates {} --rmse "
                                + rmse + " " + options,
                        input,
                        LAB.resolve("positions.csv"),
                        output)
                .json();
        double[][] readings;
        try (BufferedReader lines = new BufferedReader(
                new InputStreamReader(new GZIPInputStream(Files.newInputStream(input)), StandardCharsets.UTF_8))) {
            readings = Shell.numbers(lines.lines());
        }
        double[][] estimates = Shell.numbers(Files.readAllLines(output).stream());
        double[] blocks = new double[estimates.length / 2880];
        for (int row = 0; row < estimates.length; row++) {
            double average = Arrays.stream(readings[row]).average().orElseThrow();
            blocks[row / 2880] += Arrays.stream(estimates[row])
                            .map(x -> (x - average) * (x - average))
                            .sum()
                    / 52
                    / 2880;
        }
        double distortion = Arrays.stream(blocks).average().orElseThrow();
        assertThat(report.get("edges").asInt()).isEqualTo(115);
        assertThat(report.get("warnings")).isEmpty();
        assertThat(report.get("average_distortion").asDouble()).isLessThan(1.1 * rmse * rmse);
        assertThat(distortion)
                .isLessThan(1.1 * rmse * rmse)
                .isCloseTo(report.get("distortion").asDouble(), withinPercentage(1e-4));
        assertThat(Arrays.stream(blocks).max().orElseThrow()).isLessThan(1.5 * rmse * rmse);
        assertThat(report.get("rate").asDouble()).isLessThan(maxRate);
    }

    @ParameterizedTest
    @CsvSource({
        "intel-lab/temperature, --rmse 0.05 --protocol live-tree --blocks 4096",
        "beijing/pm25, --rmse 2",
        "beijing/pm25, --rmse 2 --protocol live-tree --block 16"
    })
    void soundSensorsRaiseNoAlarm(String data, String options) throws IOException {
        Path input = LAB.resolveSibling(data + ".csv.gz");
        assumeTrue(Files.exists(input), "There is no " + input);
        assertThat(Shell.run("simulate --json --input {} " + options, input)
                        .json()
                        .get("warnings"))
                .isEmpty();
    }
}
