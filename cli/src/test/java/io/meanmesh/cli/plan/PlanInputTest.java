package io.meanmesh.cli.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.meanmesh.averaging.Protocols;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.cli.Shell;
import io.meanmesh.console.option.FileOptions;
import io.meanmesh.console.option.NetworkOptions;
import io.meanmesh.console.option.SignalOptions;
import io.meanmesh.simulator.LivePace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code plan --input}, against what {@code simulate} measures. */
class PlanInputTest {
    @TempDir
    Path folder;

    /** Four random walks, whose steps are alike throughout. */
    private Path walks(int samples) throws IOException {
        Random random = new Random(1);
        double[] values = {20, 21, 22, 23};
        StringBuilder csv = new StringBuilder("time,a,b,c,d\n");
        for (int sample = 0; sample < samples; sample++) {
            csv.append(sample);
            for (int node = 0; node < values.length; node++) {
                values[node] += 0.05 * random.nextGaussian();
                csv.append(',').append(values[node]);
            }
            csv.append('\n');
        }
        return Files.writeString(folder.resolve("walks.csv"), csv);
    }

    @Test
    void everyProtocolCostsWhatSimulateThenMeasures() throws IOException {
        Path edges = Files.writeString(folder.resolve("edges.csv"), "a,b\nb,c\n");
        String options = " --input " + walks(100) + " --ignore-columns d --rmse 0.05 --seed 3 --json --edges " + edges;
        JsonNode rows = Shell.run("plan" + options).json().get("all_bytes");
        assertThat(rows.findValuesAsText("protocol")).isEqualTo(Protocols.names());
        for (JsonNode row : rows) {
            JsonNode run = Shell.run(
                            "simulate --protocol " + row.get("protocol").asText() + options)
                    .json();
            assertThat(row.get("estimated").asBoolean()).isFalse();
            assertThat(row.get("block")).isEqualTo(run.get("delay_samples"));
            for (String name : List.of("all_rate", "rate", "startup_bytes", "steady_rate", "distortion", "met")) {
                assertThat(row.get(name)).as(name).isEqualTo(run.get(name));
            }
        }
    }

    @Test
    void aLongRunInLockStepIsEstimatedFromItsFirstBlocks() throws IOException {
        Path file = walks(4096);
        InputCosts.Cost cost = (InputCosts.Cost) measure(file, "flow", 128, 1e5);
        JsonNode run = Shell.run("simulate --rmse 0.05 --json --protocol flow --block 128 --input {}", file)
                .json();
        assertThat(cost.whole()).isFalse();
        assertThat(cost.outcome().samples()).isLessThan(2048);
        assertThat(cost.allRate()).isCloseTo(run.get("all_rate").asDouble(), withinPercentage(10));
    }

    /** A live run's bands wander from stretch to stretch, so this holds the estimate to its rule, not to the total. */
    @Test
    void aLongLiveRunIsEstimatedFromItsSecondStretchAndPaysForItsFirstOnce() throws IOException {
        Path file = walks(8192);
        InputCosts.Cost cost = (InputCosts.Cost) measure(file, "live-tree", 1, 4e5);
        Path packets = folder.resolve("packets.csv");
        Shell.run("simulate --rmse 0.05 --protocol live-tree --blocks 2100 --input {} --packets {}", file, packets);
        double[] bytes = new double[3];
        Files.readAllLines(packets).stream()
                .skip(1)
                .map(line -> line.split(",", -1))
                .forEach(cells -> bytes[(int) (Double.parseDouble(cells[0]) / 30 / 1024)] += Long.parseLong(cells[2]));
        assertThat(cost.whole()).isFalse();
        assertThat(cost.allRate()).isCloseTo(8 * (bytes[0] + 7 * bytes[1]) / 4 / 8192, withinPercentage(3));
    }

    @Test
    void aProtocolThatFinishesNoBlockInTimeIsLeftOut() throws IOException {
        assertThat(measure(walks(256), "gossip", 128, 100)).isEqualTo(new InputCosts.LeftOut("gossip", null));
    }

    private static InputCosts.Row measure(Path file, String protocol, int block, double maxWork) {
        SignalOptions signal = new SignalOptions();
        signal.input = List.of(file);
        signal.file = new FileOptions();
        InputCosts costs =
                new InputCosts(signal, new NetworkOptions(), new Target.Distortion(0.0025), block, LivePace.DEFAULT, 1);
        return costs.measure(
                Protocols.named(protocol), costs.preview(note -> {}).graph(), maxWork);
    }

    @Test
    void protocolsThatCannotKeepABoundAreNamedWithTheReason() throws IOException {
        Shell shell = Shell.run("plan --max-error 0.1 --input {}", walks(50));
        assertThat(shell.status()).isZero();
        assertThat(shell.out())
                .contains("no error over 0.100", "  live-tree ")
                .containsPattern("Left out: tree.*--max-error");
    }

    @Test
    void withoutInputItSaysWhatItAssumes() {
        assertThat(Shell.run("plan --nodes 3").out()).contains("assumes", "Gaussian white noise", "--input FILE");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "--input -                                  | must be a file",
                "--input absent.csv                         | no such file",
                "--input {} --matrix                        | belongs to the theory",
                "--input {} --nodes 9                       | the files have 4",
                "--input {} --block 0                       | --block must be",
                "--input {} --weights 1,2                   | weights",
                "--input {} --protocol tree --max-error 0.1 | --max-error"
            })
    void badInputGetsAMessageAndStatusTwo(String options, String message) throws IOException {
        Shell shell = Shell.run("plan " + options, walks(20));
        assertThat(shell.status()).isEqualTo(2);
        assertThat(shell.err()).contains(message).doesNotContain("Exception");
        assertThat(shell.out()).isEmpty();
    }
}
