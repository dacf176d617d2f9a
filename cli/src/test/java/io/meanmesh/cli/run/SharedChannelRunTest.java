package io.meanmesh.cli.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.meanmesh.cli.Shell;
import io.meanmesh.console.json.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code simulate} on the radio link layer. */
@Timeout(120)
class SharedChannelRunTest {
    private static final String LORA = "simulate --transport datagram --radio lora --protocol live-tree ";

    @TempDir
    Path folder;

    private static List<String[]> rows(Path file) throws IOException {
        return Files.readAllLines(file).stream()
                .skip(1)
                .map(row -> row.split(",", -1))
                .toList();
    }

    /** The word after an option in a message. */
    private static String suggested(String option, String message) {
        Matcher value = Pattern.compile(option + " (\\d+s|\\d[\\d.]*\\d)").matcher(message);
        assertThat(value.find()).as(message).isTrue();
        return " " + option + " " + value.group(1);
    }

    @Test
    void packetsAddUpToTheReportAndAreTheSameForASeed() throws IOException {
        Path file = folder.resolve("packets.csv");
        String line = LORA + "--nodes 9 --topology grid --rmse 0.05 --blocks 200 --loss 0.1 --json --packets {}";
        JsonNode run = Shell.run(line, file).json();
        List<String[]> packets = rows(file);

        assertThat(run.get("met").asBoolean()).isTrue();
        assertThat(run.at("/live_checks/seconds_until_live").asDouble()).isLessThan(20 * 30);
        assertThat(packets).hasSize(run.get("packets").asInt());
        assertThat(packets.stream()
                        .mapToDouble(row -> Double.parseDouble(row[3]))
                        .sum())
                .isCloseTo(run.get("airtime_seconds").asDouble(), within(1e-3));
        assertThat(packets.stream()
                        .mapToDouble(row -> Double.parseDouble(row[2]))
                        .sum())
                .isCloseTo(run.get("all_rate").asDouble() * 9 * 200 / 8, within(1e-3));
        assertThat(Shell.run(line, file).json()).isEqualTo(run);
    }

    @Test
    void treeAvoidsPoorAndOneWayLinks() throws IOException {
        Path edges = Files.writeString(
                folder.resolve("edges.csv"), "from,to,delivery\na,b,1\nb,c,1\nc,d,1\na,c,0.4\na,d,1\nd,a,0\n");
        Path links = folder.resolve("links.csv");

        Shell.run(LORA + "--rmse 0.01 --blocks 2000 --edges {} --links {}", edges, links);

        Map<String, Long> messages =
                rows(links).stream().collect(Collectors.toMap(row -> row[0] + row[1], row -> Long.parseLong(row[2])));
        assertThat(messages).doesNotContainKeys("ad", "da");
        assertThat(messages.getOrDefault("ca", 0L)).isLessThan(messages.get("cb") / 10);
    }

    @Test
    void targetThatDoesNotFitKeepsTheDutyCycleAndGetsSettingsThatDo() throws IOException {
        String line = LORA + "--nodes 4 --topology line --source gaussian --blocks 3000 --json";
        Shell missed = Shell.run(line + " --rmse 0.05 --interval 6s");
        JsonNode tight = Json.parse(missed.out());
        String warning = missed.err();

        assertThat(missed.status()).isEqualTo(3);
        assertThat(tight.get("duty_cycle").asDouble()).isBetween(0.006, 0.01);
        for (String remedy : List.of(
                " --rmse 0.05" + suggested("--interval", warning), " --interval 6s" + suggested("--rmse", warning))) {
            assertThat(Shell.run(line + remedy).json().get("met").asBoolean())
                    .as(remedy)
                    .isTrue();
        }
    }

    @ParameterizedTest
    @CsvSource({"--interval, 1s", "--heartbeat, 5s"})
    void timeThatCannotFitIsRefusedWithOneThatCan(String option, String tooShort) {
        String line = LORA + "--nodes 6 --topology line --rmse 0.05 --blocks 200";
        Shell refused = Shell.run(line + " " + option + " " + tooShort);

        assertThat(refused.status()).isEqualTo(2);
        assertThat(Shell.run(line + suggested(option, refused.err())).out()).contains("target 0.0500 °C met");
    }
}
