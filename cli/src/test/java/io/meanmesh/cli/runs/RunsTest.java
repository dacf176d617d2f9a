package io.meanmesh.cli.runs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import de.siegmar.fastcsv.reader.CsvReader;
import io.meanmesh.cli.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tests what {@code --store} keeps, and how {@code runs} shows and exports it. */
class RunsTest {
    private static final String SMALL = "simulate --nodes 5 --block 50 --blocks 3 ";

    @TempDir
    Path folder;

    private Path store;

    @BeforeEach
    void chooseStorePath() {
        store = folder.resolve("runs.db");
    }

    private String runs(String words) {
        Shell shell = Shell.run("runs " + words + " --store {}", store);
        assertThat(shell.status()).as(shell.err()).isZero();
        return shell.out();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                SMALL + "--protocol flow",
                SMALL + "--budget 2",
                SMALL + "--source gaussian --rounds 20 --local-distortion 0.01",
                SMALL + "--source gaussian --distortion 1e-8 --message-bits 64",
                SMALL + "--faults random --seed 3",
                "run --nodes 4 --block 50 --blocks 2"
            })
    void storedReportEqualsThePrintedOne(String line) throws IOException {
        Shell shell = Shell.run(line + " --json --store {}", store);
        assertThat(shell.status()).as(shell.err()).isIn(0, 3);
        JsonNode printed = new ObjectMapper().readTree(shell.out());
        JsonNode stored = new ObjectMapper().readTree(runs("show --json"));

        assertAlike(
                stored, printed, "protocol codec seed nodes blocks samples rounds messages target_distortion budget");
        assertAlike(
                stored, printed, "distortion audited_distortion met rate wire_rate control_rate largest_message_bits");
        assertThat(stored.get("block_results")).hasSameSizeAs(printed.get("block_results"));
        for (int block = 0; block < printed.get("blocks").asInt(); block++) {
            String at = "/block_results/" + block;
            assertAlike(stored.at(at), printed.at(at), "index contributors distortion rate met attempts");
        }
    }

    private static void assertAlike(JsonNode stored, JsonNode printed, String fields) {
        for (String field : fields.split(" ", -1)) {
            if (printed.required(field).isFloatingPointNumber()) {
                assertThat(stored.required(field).asDouble(-1))
                        .as(field)
                        .isCloseTo(printed.get(field).asDouble(), withinPercentage(1e-9));
            } else {
                assertThat(stored.required(field)).as(field).isEqualTo(printed.get(field));
            }
        }
    }

    @Test
    void exportsRepeatTheRunsOwnOutputs() throws IOException {
        Path average = folder.resolve("average.csv");
        Shell piped = Shell.run(SMALL + "--jsonl --output {} --store {}", average, store);

        assertThat(piped.err()).contains("Accuracy");
        List<String> lines = piped.out().lines().toList();
        assertThat(lines).hasSize(3);
        JsonNode last = new ObjectMapper().readTree(lines.get(2));
        assertThat(last.get("index").asInt()).isEqualTo(2);
        assertThat(Files.readString(average)).endsWith("," + last.at("/average/49") + "\n");
        assertThat(runs("export --format jsonl")).isEqualTo(piped.out());
        assertThat(runs("export")).isEqualTo(Files.readString(average));
    }

    @Test
    void exportTakesASpanAndAnInterval() throws IOException {
        StringBuilder rows = new StringBuilder("time,a,b\n");
        for (int minute = 0; minute < 180; minute++) {
            rows.append("2026-03-01T%02d:%02d:00Z,%d.5,%d.5\n".formatted(minute / 60, minute % 60, minute, minute + 1));
        }
        Path input = Files.writeString(folder.resolve("in.csv"), rows);
        Shell.run("simulate --input {} --block 50 --rmse 0.01 --store {}", input, store);
        List<String> all = runs("export").lines().toList();
        String span = "export --from 2026-03-01T00:45 --to 1772331000";

        assertThat(runs(span).lines().skip(1)).containsExactlyElementsOf(all.subList(1 + 45, 1 + 130));
        assertThat(runs(span + " --format jsonl")).hasLineCount(3);
        assertThat(runs("export --from 2026-03-01T02:00Z --format blocks")).hasLineCount(1 + 2);
        assertThat(runs(span + " --format html")).contains("\"times\":[1.7723259E9,");
        List<String> hours = runs(span + " --interval 1h").lines().toList();
        assertThat(hours).hasSize(4).startsWith("time,average");
        double[] means = {53, 90.5, 125.5};
        for (int hour = 0; hour < means.length; hour++) {
            String[] cells = hours.get(1 + hour).split(",", -1);
            assertThat(cells[0]).isEqualTo("2026-03-01T0" + hour + ":00:00Z");
            assertThat(Double.parseDouble(cells[1])).isCloseTo(means[hour], within(0.01));
        }

        assertThat(Shell.run("runs export --from 2027-01-01 --store {}", store).err())
                .contains("from 2026-03-01T00:00:00Z to 2026-03-01T02:59:00Z");
        assertThat(Shell.run("runs export --to noon --store {}", store).err()).contains("--to: \"noon\" is not a time");
        assertThat(Shell.run("runs export --interval 1h --details --store {}", store)
                        .err())
                .contains("--interval goes with");
    }

    @Test
    void samplesWithNoTimesAreChosenByNumber() {
        Shell.run(SMALL + "--source gaussian --store {}", store);

        assertThat(runs("export --from 48 --to 52").lines().map(row -> row.split(",", -1)[0]))
                .containsExactly("time", "48", "49", "50", "51");
        assertThat(Shell.run("runs export --interval 1h --store {}", store).err())
                .contains("have no times");
    }

    @Test
    void namesStayTextInExports() throws IOException {
        Path input = Files.writeString(
                folder.resolve("in.csv"),
                "time,=1+1,</script><b>@@style.css@@$1,\"c,\"\"d\"\n1,1,2,3\n2,2,3,4\n3,4,5,6\n");
        assertThat(Shell.run("simulate --input {} --store {}", input, store).status())
                .isZero();

        List<String> row = CsvReader.builder().ofCsvRecord(runs("export --format blocks")).stream()
                .toList()
                .get(1)
                .getFields();
        assertThat(row.get(row.size() - 1)).isEqualTo("'=1+1 | </script><b>@@style.css@@$1 | c,\"d");

        String name = "</script><b>@@style.css@@$1";
        Shell.run("simulate --input {} --store {} --ignore-columns " + name, input, store);
        String page = runs("export 1 2 --format html");
        assertThat(page).doesNotContain("<b>").doesNotContainPattern("(src|href)=\"(?!data:)");
        String data = page.replaceFirst("(?s).*type=\"application/json\">(.*?)</script>.*", "$1");
        assertThat(new ObjectMapper()
                        .readTree(data)
                        .at("/1/settings/ignore-columns")
                        .asText())
                .isEqualTo(name);
    }

    @Test
    void runsStandSideBySideAndRetentionKeepsTheirReports() {
        Shell.run(SMALL + "--store {}", store);
        Shell.run(SMALL + "--protocol flow --retention 4 --store {}", store);

        assertThat(runs("list")).hasLineCount(3);
        assertThat(runs("compare"))
                .containsPattern("Protocol +tree +flow")
                .containsPattern("Blocks +3 +3")
                .containsPattern("Blocks kept +1 +3");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "runs list --store {}                      | There is no store",
                "simulate --retention 0 --store {}         | from 1",
                "simulate --retention 5                    | needs --store",
                "simulate --json --jsonl                   | not both",
                "run --http 0.0.0.0:0                      | needs a token",
                "run --http nonsense                       | HOST:PORT",
                "run --http 0 --http-key {}                | go together",
                "run --http-token-file {}                  | needs a server",
                "run --mqtt-ca {}                          | need --mqtt",
                "run --mqtt-discovery off                  | needs --mqtt",
                "run --mqtt 127.0.0.1 --mqtt-discovery a/# | between its levels",
                "runs list --from 2026-03-01 --store {}    | go with export",
                "run --mqtt http://localhost               | mqtts://",
                "run --speed 0                             | above 0"
            })
    void mistakeIsExplainedAndMakesNoFile(String line, String advice) {
        Shell shell = Shell.run(line, store);

        assertThat(shell.status()).isEqualTo(2);
        assertThat(shell.err()).contains(advice).hasLineCount(1);
        assertThat(folder).isEmptyDirectory();
    }
}
