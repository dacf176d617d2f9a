package io.meanmesh.cli.inspect;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.meanmesh.cli.Main;
import io.meanmesh.cli.Shell;
import io.meanmesh.console.json.Json;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Files in the shapes that loggers and tools export. {@code cases.jsonl} has the right result of each. */
class ExportsTest {
    private static final Path EXPORTS = Path.of("src/test/resources/exports");

    @TempDir
    Path folder;

    static Stream<String> cases() throws IOException {
        return Files.readAllLines(EXPORTS.resolve("cases.jsonl")).stream();
    }

    private Shell simulate(Path input, String options) {
        return Shell.run("simulate --rmse 0.001 --input {} --output {} " + options, input, folder.resolve("out.csv"));
    }

    /** With NaN for an empty cell. */
    private void assertAverages(Shell shell, double... expected) throws IOException {
        assertThat(shell.status()).as(shell.err()).isZero();
        double[] averages = Files.readAllLines(folder.resolve("out.csv")).stream()
                .skip(1)
                .map(line -> line.substring(line.lastIndexOf(',') + 1))
                .mapToDouble(cell -> cell.isEmpty() ? Double.NaN : Double.parseDouble(cell))
                .toArray();
        assertThat(averages).containsExactly(expected, within(0.005));
    }

    /** The first advice of an option in a message, as a shell would split it. */
    private Shell follow(Path input, String message, String option) {
        Matcher advice =
                Pattern.compile(option + "[ =](?:'([^']*)'|(\\S*[^\\s.,;]))").matcher(message);
        assertThat(advice.find()).as(message).isTrue();
        StringWriter err = new StringWriter();
        int status = Main.execute(
                new PrintWriter(new StringWriter()),
                new PrintWriter(err),
                "simulate",
                "--rmse=0.001",
                "--input=" + input,
                "--output=" + folder.resolve("out.csv"),
                option + "=" + Objects.requireNonNullElse(advice.group(1), advice.group(2)));
        return new Shell(status, "", err.toString());
    }

    private Path write(String name, String text) throws IOException {
        Files.createDirectories(folder.resolve(name).getParent());
        return Files.writeString(folder.resolve(name), text.replace('¶', '\n'));
    }

    @ParameterizedTest
    @MethodSource("cases")
    void eachExportGivesItsRightResultOrSaysWhatIsInDoubt(String line) throws IOException {
        JsonNode expected = Json.parse(line);
        Shell shell = simulate(
                EXPORTS.resolve(expected.get("file").asText()),
                expected.get("options").asText());
        assertThat(shell.status()).as(shell.err()).isEqualTo(expected.has("refused") ? 2 : 0);
        expected.path("says").forEach(words -> assertThat(shell.err()).contains(words.asText()));
        if (expected.has("averages")) {
            assertThat(shell.err()).doesNotContain("Warning");
            assertAverages(
                    shell,
                    expected.get("averages")
                            .valueStream()
                            .mapToDouble(value -> value.asDouble(Double.NaN))
                            .toArray());
        }
    }

    @ParameterizedTest
    @CsvSource({
        "mixed-units.csv, --columns, 20 21 22 23 24 25",
        "mixed-units-row.csv, --columns, 20 21 22 23 24 25",
        "mixed-quantities.csv, --columns, 21.5 22.5 23.5 24.5 25.5 26.5",
        "ha-mixed-entities.csv, --columns, 230.5 231.5 232.5 233.5",
        "influx-two-fields.csv, --where, 19.5 20.5 21.5 22.5",
        "probe-127.csv, --missing, 21 21.25 21.5 21.75 22 22.25 22.5 22.75"
    })
    void followingTheAdviceGivesTheRightResult(String file, String option, String averages) throws IOException {
        String message = simulate(EXPORTS.resolve(file), "").err();
        Shell advised = follow(EXPORTS.resolve(file), message, option);

        assertAverages(
                advised,
                Stream.of(averages.split(" ")).mapToDouble(Double::parseDouble).toArray());
    }

    @Test
    void advisedBlockKeepsTheReadingsOfANodeThatDropsOut() throws IOException {
        Path input = EXPORTS.resolve("late-dropout.csv");
        assertThat(follow(input, simulate(input, "").err(), "--block").err()).doesNotContain("Left out");
        assertThat(Files.readAllLines(folder.resolve("out.csv")).get(1)).matches(".*,(15\\.99|16\\.0).*");
    }

    @Test
    void longFilledGapsAreNamed() {
        assertThat(simulate(EXPORTS.resolve("outage.csv"), "--interval 1m").err())
                .contains("30 samples", "a, b", "--max-gap");
        assertThat(simulate(EXPORTS.resolve("stale.csv"), "--interval 1d --fill hold")
                        .err())
                .contains("holding at sensor.shed", "--max-gap");
    }

    @ParameterizedTest
    @ValueSource(strings = {"--block 8", "--protocol gossip", "--loss 0.1 --block 8", "--protocol live-tree"})
    void oneNodesLongGapIsLeftOpenAndItsShortOneFilled(String options) throws IOException {
        String rows = IntStream.range(0, 20)
                .mapToObj(i -> String.format(
                        "2026-01-01 00:%02d,10,%s¶",
                        i, (i >= 5 && i < 11) || (i == 14 && !options.contains("live")) ? "" : "20"))
                .collect(Collectors.joining());
        assertAverages(
                simulate(write("in.csv", "time,a,b¶" + rows), "--max-gap 2m " + options),
                IntStream.range(0, 20)
                        .mapToDouble(i -> i >= 5 && i < 11 ? 10 : 15)
                        .toArray());
    }

    @Test
    void filesThatFollowEachOtherAreDaysWhoseColumnsMayDiffer() throws IOException {
        write("logs/1.csv", "time,a,b¶01/02/2026 10:00,1,3¶01/02/2026 11:00,2,4");
        write("logs/2.csv", "time;b;a;c¶13/02/2026 10:00;5;3;7¶13/02/2026 11:00;6;4;8");
        write("logs/3.csv", "time,a,b");
        write("logs/README.md", "Notes");
        Shell shell = simulate(folder.resolve("logs"), "--block 1");
        assertThat(shell.err()).contains("3 nodes (a, b, c)", "none from 3.csv", "not read: README.md");
        assertAverages(shell, 2, 3, 5, 6);
    }

    @Test
    void filesOfTheSameTimesAreSensorsNamedWithoutTheirDates() throws IOException {
        for (int day = 1; day <= 2; day++) {
            write("logs/hall_2026-02-0" + day + ".csv", "time,temp,rh¶2026-02-0" + day + " 10:00,2" + day + ",50");
            write(
                    "logs/loft/2026020" + day + ".jsonl",
                    "{\"time\": \"2026-02-0" + day + " 10:00\", \"temp\": 1" + day + "}");
        }
        for (String choice : List.of("--value-column temp", "--columns temp")) {
            Shell shell = simulate(folder.resolve("logs"), choice);
            assertThat(shell.err()).contains("2 nodes (hall, loft)");
            assertAverages(shell, 16, 17);
        }
    }

    @Test
    void latitudeAndLongitudeGiveDistancesInMetres() throws IOException {
        String command = "simulate --json --input {} --range 8 --positions {}";
        assertThat(Shell.run(command, EXPORTS.resolve("clean.csv"), EXPORTS.resolve("positions-latlon.csv"))
                        .json()
                        .get("edges")
                        .asInt())
                .isEqualTo(2);
        assertThat(Shell.run(command, EXPORTS.resolve("clean.csv"), EXPORTS.resolve("positions-degrees-no-header.csv"))
                        .err())
                .contains("look like degrees", "node,lat,lon");
    }

    @Test
    void inspectShowsNodesColumnsAndACommandEvenForAFileThatIsRefused() {
        Shell shell = Shell.run("inspect {}", EXPORTS.resolve("hobo.csv"));
        assertThat(shell.status()).isZero();
        assertThat(shell.out())
                .containsPattern("SEN S/N: 222\\) +°C +12.25 +16.25 +0")
                .containsPattern("End Of File.* a logger's events")
                .contains("different units", "hobo.csv --columns '");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "''|has no settings",
                "¶# nothing¶---|has no settings",
                "nodes: 3¶rmse: fine|line 2",
                "¶¶nodez: 3|line 3",
                "nodes: 3¶block: 0|line 2: --block",
                "nodes: 3¶details: maybe|line 2",
                "nodes: [3¶|line "
            })
    void badConfigIsRefusedWithItsLine(String yaml, String words) throws IOException {
        Shell shell = Shell.run("simulate --config {}", write("run.yaml", yaml));
        assertThat(shell.status()).isEqualTo(2);
        assertThat(shell.err()).contains("run.yaml", words);
    }
}
