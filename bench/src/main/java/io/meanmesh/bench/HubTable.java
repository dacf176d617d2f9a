package io.meanmesh.bench;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Prints {@code live-tree} against {@code live-hub}: all bytes, and those that the busiest node sends. */
final class HubTable {
    private final MarkdownTable table = new MarkdownTable(
            "Tree against hub, in bits a sample",
            "Work",
            "`--protocol`",
            "All bytes, for each node",
            "The busiest node sends",
            "RMSE");

    private final Path packets;

    private HubTable(Path packets) {
        this.packets = packets;
    }

    static void print(Path lab, Path air) {
        try (LabDays days = new LabDays(lab)) {
            Path packets = Files.createTempFile("meanmesh-packets", ".csv");
            try {
                new HubTable(packets).rows(lab, air, days);
            } finally {
                Files.deleteIfExists(packets);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void rows(Path lab, Path air, LabDays days) throws IOException {
        String readings = "--input=" + lab.resolve("temperature.csv.gz");
        compare("Lab", "--rmse 0.05 --range 7", readings, "--positions=" + lab.resolve("positions.csv"));
        compare("Lab, all in one hop", "--rmse 0.05 --topology complete", readings);
        if (Files.exists(air)) {
            compare("Beijing", "--rmse 2", "--input=" + air);
        }
        compare("260 nodes", LabDays.OPTIONS, days.paths());
    }

    private void compare(String work, String options, String... paths) throws IOException {
        for (String protocol : List.of("live-tree", "live-hub")) {
            Simulation run = Simulation.run(
                    options + " --protocol " + protocol,
                    Stream.concat(Stream.of(paths), Stream.of("--packets=" + packets))
                            .toArray(String[]::new));
            table.row(
                    work,
                    "`" + protocol + "`",
                    run.allBits(),
                    Byte.SIZE * busiestBytes() / run.get("samples"),
                    String.format(Locale.ROOT, "%.3g", Math.sqrt(run.get("distortion"))));
        }
    }

    private long busiestBytes() throws IOException {
        try (Stream<String> rows = Files.lines(packets)) {
            Map<String, Long> bytes = rows.skip(1)
                    .map(row -> row.split(",", -1))
                    .filter(cells -> !cells[1].equals("coordinator"))
                    .collect(Collectors.groupingBy(
                            cells -> cells[1], Collectors.summingLong(cells -> Long.parseLong(cells[2]))));
            return Collections.max(bytes.values());
        }
    }
}
