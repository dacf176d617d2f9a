package io.meanmesh.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The lab's days side by side, each mote's day as a node, on a grid where each hears its eight neighbours. */
final class LabDays implements AutoCloseable {
    static final String OPTIONS = "--rmse 0.02 --range 1.5";

    private static final int DAYS = 5;
    private static final int DAY_SAMPLES = 2880;
    private static final int GRID_WIDTH = 13;

    private final Path days = Files.createTempFile("meanmesh-days", ".csv");
    private final Path grid = Files.createTempFile("meanmesh-grid", ".csv");

    LabDays(Path lab) throws IOException {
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

    /** The arguments that name the files. */
    String[] paths() {
        return new String[] {"--input=" + days, "--positions=" + grid};
    }

    @Override
    public void close() throws IOException {
        Files.delete(days);
        Files.delete(grid);
    }
}
