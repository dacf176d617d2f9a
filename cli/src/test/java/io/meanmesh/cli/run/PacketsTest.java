package io.meanmesh.cli.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.meanmesh.cli.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code --packets}, the start-up and the live trace, against counts that are kept elsewhere. */
class PacketsTest {
    private static final String LIVE = "--nodes 6 --topology ring --rmse 0.05 --protocol live-tree";
    private static final String LOCK_STEP = "--nodes 6 --topology ring --rmse 0.05 --block 32";

    @TempDir
    Path folder;

    private record Row(double seconds, String node, long bytes, double airSeconds, String kind, String heardBy) {}

    private record Run(JsonNode json, List<Row> rows) {
        long bytes(Predicate<Row> wanted) {
            return rows.stream().filter(wanted).mapToLong(Row::bytes).sum();
        }

        double bytes(String rate) {
            return json.get(rate).asDouble()
                    * json.get("nodes").asInt()
                    * json.get("samples").asLong()
                    / Byte.SIZE;
        }
    }

    private Run simulate(String options) throws IOException {
        Path file = folder.resolve("packets.csv");
        JsonNode json =
                Shell.run("simulate --json --packets {} " + options, file).json();
        List<String> lines = Files.readAllLines(file);
        assertThat(lines).startsWith("seconds,node,bytes,airtime_seconds,kind,heard_by");
        return new Run(
                json,
                lines.stream()
                        .skip(1)
                        .map(line -> line.split(",", -1))
                        .map(cells -> new Row(
                                Double.parseDouble(cells[0]),
                                cells[1],
                                Long.parseLong(cells[2]),
                                Double.parseDouble(cells[3]),
                                cells[4],
                                cells[5]))
                        .toList());
    }

    private static long startup(String command) throws IOException {
        return Shell.run(command + " --json").json().get("startup_bytes").asLong();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                LIVE + " --blocks 300",
                LIVE + " --blocks 5 --block 60 --quantities temperature,temperature.max",
                LIVE + " --blocks 100 --radio 802.15.4 --loss 0.2 --coordinator-at node2",
                LIVE + " --blocks 200 --faults random",
                "--nodes 6 --rmse 0.05 --protocol live-gossip --blocks 100",
                "--nodes 6 --rmse 0.05 --protocol live-hub --topology line --blocks 100",
                LOCK_STEP,
                LOCK_STEP + " --protocol gossip --radio lora",
                LOCK_STEP + " --radio wifi --faults random --blocks 6"
            })
    void everyFrameHasARowAndTheirBytesAreAllBytes(String options) throws IOException {
        Run run = simulate(options);
        assertThat(run.rows()).isSortedAccordingTo(Comparator.comparingDouble(Row::seconds));
        assertThat(run.rows())
                .filteredOn(row -> !row.kind().equals("close"))
                .hasSize(run.json().get("frames").asInt());
        assertThat((double) run.bytes(row -> true)).isCloseTo(run.bytes("all_rate"), within(1e-6));
        assertThat(run.rows().stream().mapToDouble(Row::airSeconds).sum())
                .isCloseTo(
                        run.json().path("airtime_seconds").asDouble(),
                        within(1e-9 * run.rows().size()));
        assertThat(Shell.run("simulate --json " + options).json()).isEqualTo(run.json());
    }

    @Test
    void liveRowsTellWhoSaidWhatToWhomAndWhen() throws IOException {
        Run run = simulate(LIVE + " --blocks 300 --interval 10s");
        Predicate<Row> control =
                row -> row.node().equals("coordinator") || row.heardBy().equals("coordinator");
        assertThat((double) run.bytes(control)).isCloseTo(run.bytes("control_rate"), within(1e-6));
        assertThat(run.rows())
                .filteredOn(control.negate().and(row -> row.kind().equals("correction")))
                .hasSize(run.json().get("messages").asInt())
                .allMatch(row -> Set.of(1, 5)
                        .contains(Math.abs(row.node().charAt(4) - row.heardBy().charAt(4))));
        assertThat(run.rows()).extracting(Row::kind).startsWith("hello").contains("peer_hello", "audit", "stop");
        assertThat(run.rows().get(run.rows().size() - 1).seconds()).isBetween(2990.0, 3030.0);
    }

    @ParameterizedTest
    @ValueSource(strings = {"live-tree", "live-hub", "live-gossip --block 4", "live-tree --radio 802.15.4"})
    void liveTraceHasEachCorrectionInTheBlockOfItsTime(String protocol) throws IOException {
        Path file = folder.resolve("trace.csv");
        Run run = simulate("--nodes 6 --rmse 0.02 --blocks 80 --trace " + file + " --protocol " + protocol);
        List<String[]> trace = Files.readAllLines(file).stream()
                .skip(1)
                .map(line -> line.split(",", -1))
                .toList();
        List<Row> corrections = run.rows().stream()
                .filter(row -> row.kind().equals("correction") && !row.heardBy().equals("coordinator"))
                .toList();
        double start = corrections.get(0).seconds() - 5;
        double period = 30.0 * run.json().get("delay_samples").asInt();
        assertThat(trace.stream()
                        .map(cells -> cells[0] + " " + cells[2] + " " + cells[3])
                        .sorted()
                        .toList())
                .isEqualTo(corrections.stream()
                        .map(row -> (long) ((row.seconds() - start) / period) + " " + row.node() + " " + row.heardBy())
                        .sorted()
                        .toList());
        trace.stream()
                .collect(Collectors.groupingBy(cells -> cells[0]))
                .values()
                .forEach(block -> assertThat(block.get(block.size() - 1)[1]).isEqualTo("" + block.size()));
        assertThat(trace.get(0)[5]).isEmpty();
        assertThat(Double.parseDouble(trace.get(trace.size() - 1)[5])).isBetween(0.0, 4 * 0.02 * 0.02);
    }

    @Test
    void framesOnACutLinkAreHeardByNoOne() throws IOException {
        Path script = Files.writeString(
                folder.resolve("faults.yaml"),
                "version: 1\nfaults:\n  - {fault: partition, nodes: [node1], at: 10m, for: 2h}\n");
        assertThat(simulate(LIVE + " --blocks 300 --faults " + script).rows())
                .filteredOn(row -> row.node().equals("node1"))
                .anyMatch(row -> !row.heardBy().isEmpty())
                .filteredOn(row -> row.seconds() > 1500 && row.seconds() < 3000)
                .isNotEmpty()
                .allMatch(row -> row.heardBy().isEmpty());
    }

    @Test
    void liveStartupIsWhatIsSentForTheFirstSample() throws IOException {
        Run run = simulate(LIVE + " --blocks 200");
        double second = run.rows().stream()
                        .filter(row -> row.kind().equals("correction"))
                        .findFirst()
                        .orElseThrow()
                        .seconds()
                + 15;
        long bytes = run.bytes(row -> row.seconds() < second);
        assertThat(run.json().get("startup_bytes").asLong()).isEqualTo(bytes);
        assertThat(run.json().get("steady_rate").asDouble())
                .isCloseTo(8.0 * run.bytes(row -> row.seconds() >= second) / 6 / 199, within(1e-9));
        assertThat(startup("simulate " + LIVE + " --blocks 2000")).isEqualTo(bytes);
        assertThat(Shell.run("simulate " + LIVE + " --blocks 200").out())
                .contains(String.format(Locale.ROOT, "Start-up   %,d bytes", bytes));
    }

    @Test
    void lockStepStartupIsItsGreetingsAlsoOverRealLinks() throws IOException {
        Set<String> greetings = Set.of("hello", "start_epoch", "epoch_started", "peer_hello");
        long bytes = simulate(LOCK_STEP + " --blocks 1").bytes(row -> greetings.contains(row.kind()));
        assertThat(startup("simulate " + LOCK_STEP + " --blocks 20"))
                .isEqualTo(startup("run " + LOCK_STEP))
                .isEqualTo(bytes)
                .isPositive();
    }

    @Test
    void packetsCannotOverwriteAnotherOutput() {
        Path file = folder.resolve("both.csv");
        Shell shell = Shell.run("simulate --packets {} --trace {}", file, file);
        assertThat(shell.status()).isEqualTo(2);
        assertThat(shell.err()).contains("is named twice");
    }
}
