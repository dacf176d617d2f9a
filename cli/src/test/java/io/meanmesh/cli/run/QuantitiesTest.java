package io.meanmesh.cli.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import io.meanmesh.cli.Shell;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Several quantities in one cluster. Expected values are worked out here, from the readings. */
class QuantitiesTest {
    private static final Path LAB = Path.of("../../shared/data/intel-lab");
    private static final List<String> NAMES = List.of("temperature", "humidity", "pressure");
    private static final double[] RMSES = {0.05, 0.3, 5};
    private static final String TARGETS = " --rmse temperature=0.05,humidity=0.3,pressure=5";
    private static final int NODES = 8;
    private static final int SAMPLES = 2048;

    @TempDir
    Path folder;

    /** The last node has no humidity. */
    private static double reading(int quantity, int node, int tick) {
        double drift = Math.sin(tick / 200.0 + node / 3.0 + quantity) + 0.1 * Math.sin(tick / 11.0 + node * node);
        return quantity == 0
                ? 20 + 0.3 * node + drift
                : quantity == 2
                        ? 101_000 + 9 * node + 90 * drift
                        : node == NODES - 1 ? Double.NaN : 45 - node + 6 * drift;
    }

    private Path log() throws IOException {
        List<String> lines = new ArrayList<>(List.of("time,sensor,Temperature (°C),humidity [%],battery,pressure"));
        for (int tick = 0; tick < SAMPLES; tick++) {
            for (int node = 0; node < NODES; node++) {
                lines.add(tick + ",n" + node + "," + reading(0, node, tick) + "," + reading(1, node, tick) + ",3.3,"
                        + reading(2, node, tick));
            }
        }
        return Files.write(folder.resolve("log.csv"), lines);
    }

    private static double statistic(String name, double[] readings) {
        DoubleSummaryStatistics all =
                Arrays.stream(readings).filter(Double::isFinite).summaryStatistics();
        double variance = Arrays.stream(readings)
                        .filter(Double::isFinite)
                        .map(x -> Math.pow(x - all.getAverage(), 2))
                        .sum()
                / all.getCount();
        return name.endsWith(".min")
                ? all.getMin()
                : name.endsWith(".max")
                        ? all.getMax()
                        : name.endsWith(".spread") ? Math.sqrt(variance) : all.getAverage();
    }

    /** The RMSE of the columns whose names start so. Few of their cells may be empty. */
    private static double rmse(Path file, String prefix, IntToDoubleFunction truth) throws IOException {
        List<String> lines = Files.readAllLines(file);
        String[] header = lines.get(0).split(",");
        List<Double> errors = new ArrayList<>();
        for (int tick = 0; tick + 1 < lines.size(); tick++) {
            String[] cells = lines.get(tick + 1).split(",", -1);
            double expected = truth.applyAsDouble(tick);
            for (int column = 1; column < header.length; column++) {
                if (header[column].equals(prefix) || header[column].startsWith(prefix + ":")) {
                    errors.add(cells[column].isEmpty() ? Double.NaN : Double.parseDouble(cells[column]) - expected);
                }
            }
        }
        assertThat(errors.stream().filter(Double::isFinite).count()).isGreaterThan(errors.size() * 99L / 100);
        return Math.sqrt(errors.stream()
                .filter(Double::isFinite)
                .mapToDouble(error -> error * error)
                .average()
                .orElseThrow());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "simulate --protocol tree --block 64",
                "run --protocol tree --block 512",
                "simulate --protocol flow --block 512",
                "simulate --protocol gossip --block 512",
                "simulate --protocol choco --block 512",
                "simulate --protocol live-tree",
                "simulate --protocol live-hub --topology line",
                "run --protocol live-tree --block 16",
                "simulate --protocol live-gossip"
            })
    void eachQuantityMeetsItsOwnTargetAtEveryNode(String command) throws IOException {
        List<String> names = List.of("temperature", "humidity", "pressure", "humidity.spread");
        Path output = folder.resolve("out.csv");
        Path estimates = folder.resolve("estimates.csv");
        JsonNode report = Shell.run(
                        command + " --json --input {} --output {} --estimates {} --unit pressure=Pa --quantities "
                                + String.join(",", names) + TARGETS,
                        log(),
                        output,
                        estimates)
                .json();

        assertThat(Files.readAllLines(output)).hasSize(SAMPLES + 1).startsWith("time," + String.join(",", names));
        assertThat(report.get("quantities").findValuesAsText("unit")).containsExactly("°C", "%", "Pa", "%");
        for (String name : names) {
            int quantity = NAMES.indexOf(name.replace(".spread", ""));
            IntToDoubleFunction truth = tick -> statistic(
                    name,
                    IntStream.range(0, NODES)
                            .mapToDouble(node -> reading(quantity, node, tick))
                            .toArray());
            assertThat(rmse(output, name, truth)).as(name).isLessThan(1.05 * RMSES[quantity]);
            assertThat(rmse(estimates, name, truth)).as(name).isLessThan(1.05 * RMSES[quantity]);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"tree --block 64 --blocks 32", "live-tree"})
    void oneClusterTakesFewerBytesThanThree(String protocol) throws IOException {
        String command = "simulate --json --nodes 8 --protocol " + protocol + " --quantities ";
        double apart = 0;
        for (int quantity = 0; quantity < NAMES.size(); quantity++) {
            apart += Shell.run(command + NAMES.get(quantity) + " --rmse " + RMSES[quantity])
                    .json()
                    .get("all_rate")
                    .asDouble();
        }
        assertThat(Shell.run(command + String.join(",", NAMES) + TARGETS)
                        .json()
                        .get("all_rate")
                        .asDouble())
                .isLessThan(0.9 * apart);
    }

    @ParameterizedTest
    @CsvSource({"--rmse 0.05, 0.05", "--max-error 0.1, 0.1"})
    void extremesAndSpreadOfTheLabAreWithinTheirTargets(String target, double allowed) throws IOException {
        assumeTrue(Files.isDirectory(LAB), "The lab data is not at " + LAB);
        Path input = LAB.resolve("temperature.csv.gz");
        Path output = folder.resolve("out.csv");
        Shell.run(
                        "simulate --json --blocks 2880 --input {} --positions {} --range 7 --output {}"
                                + " --quantities t.min,t.max,t.spread "
                                + target,
                        input,
                        LAB.resolve("positions.csv"),
                        output)
                .json();
        double[][] readings;
        try (BufferedReader lines = new BufferedReader(
                new InputStreamReader(new GZIPInputStream(Files.newInputStream(input)), StandardCharsets.UTF_8))) {
            readings = Shell.numbers(lines.lines());
        }
        double[][] results = Shell.numbers(Files.readAllLines(output).stream());
        List<String> names = List.of("t.min", "t.max", "t.spread");
        for (int tick = 0; tick < 2880; tick++) {
            for (int column = 0; column < (target.contains("max") ? 3 : 2); column++) {
                assertThat(results[tick][column])
                        .isCloseTo(statistic(names.get(column), readings[tick]), within(allowed));
            }
        }
        assertThat(rmse(output, "t.spread", tick -> statistic("t.spread", readings[tick])))
                .isLessThan(allowed);
    }

    @ParameterizedTest
    @ValueSource(strings = {"tree", "live-tree", "live-gossip"})
    void quantityThatNoNodeHasForAWhileIsEmptyAndTheOthersGoOn(String protocol) throws IOException {
        List<String> lines = new ArrayList<>(List.of("time,node,a,b"));
        IntStream.range(0, 3 * 96)
                .forEach(row -> lines.add(
                        row / 3 + ",n" + row % 3 + "," + (row / 96 == 1 ? "" : 10 + row % 3) + "," + (20 + row % 3)));
        Path output = folder.resolve("out.csv");
        Shell.run(
                        "simulate --json --details --block 32 --quantities a,b,a.spread --input {}"
                                + " --output {} --protocol "
                                + protocol,
                        Files.write(folder.resolve("in.csv"), lines),
                        output)
                .json();
        List<String> rows = Files.readAllLines(output);
        assertThat(rows.get(0)).startsWith("time,a,b,a.spread,a.contributors,a.filled,b.contributors,");
        assertThat(rows.get(50)).matches("49,,(20\\.9|21\\.0)\\d*,,0,0,3,0,0,0");
        assertThat(rows.get(96)).matches("95,(10\\.9|11\\.0)\\d*,[\\d.]+,0\\.8\\d*,3,0,3,0,3,0");
    }

    @Test
    void storedRunExportsWhatItsOutputHad() throws IOException {
        Path store = folder.resolve("runs.db");
        Path output = folder.resolve("out.csv");
        Shell.run(
                        "simulate --json --nodes 5 --block 16 --quantities humidity,pressure --rmse 1"
                                + " --store {} --output {}",
                        store,
                        output)
                .json();
        assertThat(Shell.run("runs export --store {}", store).out()).isEqualTo(Files.readString(output));
        assertThat(Shell.run("runs export --format blocks --store {}", store)
                        .out()
                        .lines())
                .hasSize(9)
                .last()
                .asString()
                .endsWith(",pressure");
        assertThat(Shell.run("runs show --store {}", store).out()).contains("RMSE of pressure");
    }

    @Test
    void namingTheOneQuantityChangesNoEstimate() throws IOException {
        JsonNode plain = Shell.run("simulate --json --nodes 5").json();
        JsonNode named =
                Shell.run("simulate --json --nodes 5 --quantities temperature").json();
        assertThat(plain.has("quantities")).isFalse();
        assertThat(List.of("distortion", "rate", "wire_rate"))
                .allSatisfy(field -> assertThat(named.get(field)).isEqualTo(plain.get(field)));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "temperature,wind|The building has no wind",
                "temperature,temperature|each once",
                "=SUM(A1)|cannot name a quantity",
                "temperature,humidity --rmse temperature=1|no value for humidity",
                "temperature --rmse temperature=1,humdity=2|humdity",
                "temperature.max --protocol tree|needs --protocol live-tree",
                "temperature.spread --weights 1,2|Leave out --weights",
                "temperature,humidity --unit K|needs each quantity's name",
                "temperature --source gaussian|has no quantities",
                "t.p95 --sensor sim:bme280 --nodes 2|meanmesh has no \".p95\"",
                "humidity --sensor sim:bmp280 --nodes 2|gives no humidity"
            })
    void settingsThatCannotWorkAreRefusedWithTheCause(String options, String cause) {
        Shell shell = Shell.run("simulate --quantities " + options);
        assertThat(shell.status()).isEqualTo(2);
        assertThat(shell.err()).contains(cause);
    }

    @ParameterizedTest
    @ValueSource(strings = {"t.median", "t.median.max", "env.temp.mode", "t.Max"})
    void meanIsNeverLabelledAsAnotherStatistic(String name) throws IOException {
        Path file = Files.writeString(folder.resolve("wide.csv"), "time,a,b,c\n1,1,2,9\n2,1,2,9\n");
        for (Shell shell : List.of(
                Shell.run("simulate --protocol live-tree --input {} --quantities " + name, file),
                // Without the refusal it would stop at this state folder, and not wait for agents.
                Shell.run("coordinator --nodes 2 --protocol live-tree --state {} --quantities " + name, file))) {
            assertThat(shell.status()).isEqualTo(2);
            assertThat(shell.err()).contains("would be the mean, as meanmesh has no");
        }
    }

    @ParameterizedTest
    @CsvSource({"env.temp, env.temp", "t.median, t.median", "value, env.temp"})
    void realColumnsAndOtherLabelsWithADotStayValid(String column, String name) throws IOException {
        Path file = Files.writeString(
                folder.resolve("long.csv"), "time,sensor," + column + "\n1,a,1\n1,b,5\n2,a,1\n2,b,5\n");
        Path output = folder.resolve("mean.csv");
        Shell.run("simulate --protocol live-tree --json --input {} --output {} --quantities " + name, file, output)
                .json();
        assertThat(Files.readAllLines(output).get(0)).isEqualTo("time," + name);
        assertThat(Shell.numbers(Files.readAllLines(output).stream())[1][0]).isCloseTo(3, within(0.15));
    }
}
