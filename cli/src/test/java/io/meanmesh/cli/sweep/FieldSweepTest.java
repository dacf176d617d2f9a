package io.meanmesh.cli.sweep;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.meanmesh.cli.Shell;
import io.meanmesh.cli.sweep.plot.Figure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Sweeps over radios and faults, and plots against any option. */
class FieldSweepTest {
    private static final String SCENE = " --nodes 4 --source building --rmse 0.05 --blocks 12";
    private static final String SWEEP = "sweep --seeds 1" + SCENE;

    /** A shard draws nothing, which keeps these tests short. */
    private static final String NO_PLOT = SWEEP + " --protocol tree --block 16 --shard 1/1";

    @TempDir
    Path folder;

    @Test
    void eachRowIsWhatSimulateGivesWithThoseOptions() throws IOException {
        String shared = " --block 8 --range 30 --interval 10s --latency 20ms --idle-listening 0.01 --json";
        JsonNode rows = Shell.run(
                        SWEEP + shared + " --protocol tree,live-tree --radio Wi-Fi --loss 0.2,0 --faults none,random"
                                + " --plot energy --against loss --output {}",
                        folder)
                .json()
                .get("rows");
        assertThat(rows).hasSize(8);
        for (JsonNode row : rows) {
            JsonNode run = Shell.run("simulate" + SCENE + shared + " --radio wifi --protocol "
                            + row.get("protocol").asText() + " --loss " + row.get("loss")
                            + (row.get("faults").isNull() ? "" : " --faults random"))
                    .json();
            for (String name : List.of(
                    "all_rate",
                    "distortion",
                    "samples",
                    "startup_bytes",
                    "steady_rate",
                    "airtime_seconds",
                    "energy_joules",
                    "battery_days")) {
                assertThat(row.get(name).asDouble())
                        .as(name)
                        .isEqualTo(run.get(name).asDouble());
            }
        }
        assertThat(folder.resolve("plot-energy-loss.svg"))
                .content()
                .contains("mJ per node and sample", "Packet loss", "faults random", "live-tree", "radio wifi");
        assertThat(Files.readAllLines(folder.resolve("results.csv")).get(0))
                .contains(",max_error,loss,latency,radio,faults,", ",airtime_seconds,", ",startup_bytes,")
                .endsWith(",battery_days_high");
    }

    @Test
    void datagramsDefaultToLiveTreeAndGiveTheChannelsFiguresAsSimulateDoes() throws IOException {
        String shared = " --range 30 --transport datagram --radio lora --interference 40 --json";
        JsonNode rows = Shell.run(
                        SWEEP + shared + " --region None,eu868 --spreading-factor 8,7 --plot duty-cycle,collisions"
                                + " --against spreading-factor --output {}",
                        folder)
                .json()
                .get("rows");

        assertThat(rows.findValuesAsText("region")).containsExactly("EU868", "EU868", "none", "none");
        for (JsonNode row : rows) {
            JsonNode run = Shell.run("simulate --protocol live-tree" + SCENE + shared + " --region "
                            + row.get("region").asText() + " --spreading-factor "
                            + row.get("spreading_factor").asInt())
                    .json();
            for (String name : List.of("airtime_seconds", "duty_cycle", "collisions")) {
                assertThat(row.get(name).asDouble())
                        .as(name)
                        .isEqualTo(run.get(name).asDouble());
            }
            assertThat(row.get("air_milliseconds").asDouble())
                    .isCloseTo(1000 * run.get("airtime_seconds").asDouble() / (4 * 12), within(1e-9));
        }
        assertThat(folder.resolve("plot-duty-cycle-spreading-factor.svg"))
                .content()
                .contains("% of an hour", "Spreading factor", "live-tree, region none");
        assertThat(folder.resolve("plot-collisions-spreading-factor.png")).exists();
        assertThat(Files.readAllLines(folder.resolve("results.csv")).get(0))
                .contains(",battery_days_high,transport,", ",duty_cycle_limit,", ",duty_cycle,");
    }

    @Test
    void anOldCommandLineKeepsItsColumnsAndFilesAndCanBePlottedLater() throws IOException {
        String sweep = SWEEP + " --protocol tree --block 4,64 --output {}";
        Shell plotted = Shell.run(sweep + " --against delay", folder);
        assertThat(plotted.out()).contains("start-up", "steady");
        assertThat(folder.toFile().list()).contains("plot-bytes-block.svg", "plot-error-block.png");

        assertThat(Shell.run(sweep, folder).err()).contains("Reusing 2 of 2");
        assertThat(folder.toFile().list())
                .containsExactlyInAnyOrder("journal.jsonl", "results.csv", "plot.svg", "plot.png");
        assertThat(Files.readAllLines(folder.resolve("results.csv")).get(0))
                .isEqualTo("nodes,block,protocol,codec,real_code,schedule,side_info,target_distortion,budget,runs,"
                        + "rate,rate_low,rate_high,wire_rate,wire_rate_low,wire_rate_high,control_rate,"
                        + "control_rate_low,control_rate_high,distortion,distortion_low,distortion_high,rounds,"
                        + "rounds_low,rounds_high,missed,refused,failed,missing,reason,all_rate,all_rate_low,"
                        + "all_rate_high,max_error");

        assertThat(Shell.run("sweep --merge {} --plot startup", folder).status())
                .isZero();
        assertThat(folder.resolve("plot-startup-block.svg")).content().contains("Start-up (bytes)", "Delay");
    }

    @Test
    void marksStandAtTheOptionsValuesAndTotalsAreForEachNodeAndSample() throws IOException {
        Shell.run(NO_PLOT + " --radio none,wifi,802.15.4 --latency 1s,20ms --output {}", folder);
        JournalContents journal = JournalContents.read(folder.resolve("journal.jsonl"));
        JsonNode run = Shell.run("simulate --json --block 16 --radio wifi --latency 1s" + SCENE)
                .json();

        Figure energy = figure(journal, Metric.ENERGY, "latency");
        assertThat(energy.xScale()).isEqualTo(new Figure.Logarithmic());
        assertThat(energy.notes()).contains("Left out: 2 combinations with no such figure.");
        List<Figure.Series> lines = energy.panels().get(0).measured();
        assertThat(lines).extracting(Figure.Series::label).containsExactly("tree, radio 802.15.4", "tree, radio wifi");
        assertThat(lines.get(1).marks()).extracting(Figure.Mark::x).containsExactly(20.0, 1000.0);
        assertThat(lines.get(1).marks().get(1).y())
                .isCloseTo(1000 * run.get("energy_joules").asDouble() / (4 * 12 * 16), within(1e-9));

        Figure error = figure(journal, Metric.ERROR, "radio");
        assertThat(error.xScale()).isEqualTo(new Figure.Categories(List.of("none", "802.15.4", "wifi")));
        assertThat(error.panels().get(0).measured().get(1).marks())
                .extracting(Figure.Mark::x, Figure.Mark::y)
                .contains(tuple(2.0, Math.sqrt(run.get("distortion").asDouble())));
    }

    private static Figure figure(JournalContents journal, Metric metric, String axis) {
        ParameterGrid grid = journal.request().grid();
        List<ResultRow> rows = ResultRow.of(
                grid,
                key -> journal.runs().stream()
                        .filter(run -> run.key().equals(key))
                        .findFirst());
        Optional<Setting> setting =
                grid.varied().stream().filter(each -> each.name().equals(axis)).findFirst();
        return new Plot(metric, setting.orElseThrow()).figure(grid, rows).orElseThrow();
    }

    @Test
    void runsAreKnownAgainHoweverSpeltUntilTheirScriptChanges() throws IOException {
        Path script = Files.writeString(folder.resolve("slow.yaml"), "faults:\n  - {fault: delay, chance: 0.1}\n");
        Path config = Files.writeString(folder.resolve("sweep.yaml"), "faults: [none, slow.yaml]\noutput: out\n");
        Shell.run(NO_PLOT + " --radio wifi --loss 0.1 --config {}", config);
        String again = NO_PLOT + " --radio Wi-Fi --loss 1e-1,0.10 --config {}";
        assertThat(Shell.run(again, config).err()).contains("Reusing 2 of 2");
        Files.writeString(script, "faults:\n  - {fault: delay, chance: 0.2}\n");
        assertThat(Shell.run(again, config).err()).contains("Reusing 1 of 2");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "--radio wifi,bogus                | no radio \"bogus\"",
                "--loss 0.1,1                      | --loss is a chance",
                "--latency 5                       | not a length of time",
                "--faults random,absent.yaml       | no such file",
                "--radio lora --battery-mah 0      | --battery-mah must be",
                "--coordinator-at nobody           | there is no node \"nobody\"",
                "--block 1,4 --plot colour         | Choose from bytes, error",
                "--loss 0,0.1 --plot energy        | needs a --radio",
                "--transport tcp,udp               | --transport is tcp or datagram",
                "--transport datagram              | Lock step cannot run",
                "--region none,mars                | no region \"mars\"",
                "--spreading-factor 7,13           | from 7 to 12",
                "--loss 0,0.1 --plot collisions    | needs --transport datagram",
                "--plot bytes                      | needs an option with several values",
                "--block 1,4 --against loss        | These have: block."
            })
    void badInputGetsAMessageAndStatusTwo(String options, String message) {
        Shell shell = Shell.run(SWEEP + " --protocol tree " + options + " --output {}", folder);
        assertThat(shell.status()).isEqualTo(2);
        assertThat(shell.err()).contains(message).doesNotContain("Exception");
    }
}
