package io.meanmesh.bench;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Prints {@code live-tree} against {@code live-hub}: all bytes, and those that the busiest node sends. */
final class HubTable {
    private static final int DAYS = 5;
    private static final int DAY_SAMPLES = 2880;
    private static final int GRID_WIDTH = 13;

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
        try {
            Path folder = Files.createTempDirectory("meanmesh-hub");
            List<Path> files = Stream.of("packets.csv", "days.csv", "grid.csv")
                    .map(folder::resolve)
                    .toList();
            try {
                writeDays(lab, files.get(1), files.get(2));
                new HubTable(files.get(0)).rows(lab, air, files.get(1), files.get(2));
            } finally {
                for (Path file : files) {
                    Files.deleteIfExists(file);
                }
                Files.delete(folder);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void rows(Path lab, Path air, Path days, Path grid) throws IOException {
        String readings = "--input=" + lab.resolve("temperature.csv.gz");
        compare("Lab", "--rmse 0.05 --range 7", readings, "--positions=" + lab.resolve("positions.csv"));
        compare("Lab, all in one hop", "--rmse 0.05 --topology complete", readings);
        if (Files.exists(air)) {
            compare("Beijing", "--rmse 2", "--input=" + air);
        }
        compare("260 nodes", "--rmse 0.02 --range 1.5", "--input=" + days, "--positions=" + grid);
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

    /** The lab's days side by side, each mote's day as a node, on a grid where each hears its eight neighbours. */
    private static void writeDays(Path lab, Path days, Path grid) throws IOException {
        List<double[]> nodes = new ArrayList<>();
        double[][] motes = Readings.of(lab.resolve("temperature.csv.gz"));
        for (int day = 0; day < DAYS; day++) {
            for (double[] mote : motes) {
                nodes.add(Arrays.copyOfRange(mote, day * DAY_SAMPLES, (day + 1) * DAY_SAMPLES));
            }
        }
        List<String> rows = new ArrayList<>();
        rows.add(IntStream.range(0, nodes.size()).mapToObj(node -> "n" + node).collect(Collectors.joining(",")));
        IntStream.range(0, DAY_SAMPLES)
                .forEach(sample -> rows.add(nodes.stream()
                        .map(node -> Double.toString(node[sample]))
                        .collect(Collectors.joining(","))));
        Files.write(days, rows);
        Files.write(
                grid,
                IntStream.range(-1, nodes.size())
                        .mapToObj(node ->
                                node < 0 ? "node,x,y" : "n" + node + "," + node % GRID_WIDTH + "," + node / GRID_WIDTH)
                        .toList());
    }
}
