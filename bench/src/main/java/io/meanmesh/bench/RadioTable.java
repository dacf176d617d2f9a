package io.meanmesh.bench;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/** Prints what the radio link layer costs on a shared channel, with every packet counted. */
final class RadioTable {
    private static final String LORA = " --radio lora";
    private static final double INTERVAL_SECONDS = 30;
    private static final double AIR_INTERVAL_SECONDS = 3600;

    private final MarkdownTable table = new MarkdownTable(
            "The radio link layer",
            "Work",
            "`--protocol`",
            "Airtime, ms a node and sample",
            "The busiest node, % of the time",
            "Any node's fullest hour, %",
            "Samples until all are live",
            "RMSE",
            "Met");

    private RadioTable() {}

    static void print(Path lab, Path air) {
        try (LabDays days = new LabDays(lab)) {
            new RadioTable().rows(lab, air, days);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void rows(Path lab, Path air, LabDays days) {
        String[] files = {"--input=" + lab.resolve("temperature.csv.gz"), "--positions=" + lab.resolve("positions.csv")
        };
        String site = "--rmse 0.05 --range 7";
        String field = site + " --coordinator-at mote1";
        long start = System.nanoTime();
        Simulation.run(site + " --protocol live-tree", files);
        long between = System.nanoTime();
        row("Lab", "live-tree", field + LORA, INTERVAL_SECONDS, files);
        double slowdown = (double) (System.nanoTime() - between) / (between - start);
        row("Lab", "live-hub", field + LORA, INTERVAL_SECONDS, files);
        row("Lab", "live-gossip", field + LORA, INTERVAL_SECONDS, files);
        row("Lab, `--loss 0.1`", "live-tree", field + LORA + " --loss 0.1", INTERVAL_SECONDS, files);
        row("Lab, 802.15.4", "live-tree", field + " --radio 802.15.4", INTERVAL_SECONDS, files);
        for (String protocol : List.of("live-tree", "live-hub")) {
            row("260 nodes", protocol, LabDays.OPTIONS + LORA, INTERVAL_SECONDS, days.paths());
        }
        if (Files.exists(air)) {
            row(
                    "Beijing, SF10",
                    "live-tree",
                    "--rmse 2 --interval 1h --spreading-factor 10" + LORA,
                    AIR_INTERVAL_SECONDS,
                    "--input=" + air);
        }
        System.out.printf(
                Locale.ROOT, "%nThe first row takes %.1f times as long to simulate as with no radio.%n", slowdown);
    }

    private void row(String work, String protocol, String options, double interval, String... paths) {
        Simulation run = Simulation.run(options + " --transport datagram --protocol " + protocol, paths);
        double busiest = run.report()
                .get("node_results")
                .valueStream()
                .mapToDouble(node -> node.get("send_seconds").asDouble())
                .max()
                .orElseThrow();
        table.row(
                work,
                "`" + protocol + "`",
                1000 * run.get("airtime_seconds") / run.get("nodes") / run.get("samples"),
                String.format(Locale.ROOT, "%.3g", 100 * busiest / run.get("seconds")),
                String.format(Locale.ROOT, "%.3g", 100 * run.get("duty_cycle")),
                run.report().at("/live_checks/seconds_until_live").asDouble(Double.NaN) / interval,
                String.format(Locale.ROOT, "%.3g", Math.sqrt(run.get("distortion"))),
                run.report().get("met").asBoolean() ? "yes" : "no");
    }
}
