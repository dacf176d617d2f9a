package io.meanmesh.bench;

import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.graph.Layout;
import io.meanmesh.cli.sweep.plot.Figure;
import io.meanmesh.cli.sweep.plot.FigureRenderer;
import io.meanmesh.datasets.Position;
import io.meanmesh.datasets.layout.Positions;
import io.meanmesh.datasets.replay.Recording;
import io.meanmesh.datasets.shape.ReadingOptions;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Prints all bytes against the delay, for the protocols and for a {@link Hub}. The figures do not depend on the
 * machine.
 */
final class DelayTables {
    private static final int[] BLOCKS = {1, 4, 16, 60, 240, 960, 2880};
    private static final double RMSE = 0.05;
    private static final int LAB_SAMPLES = 14_400;
    private static final double RANGE = 7;

    /** In shorter blocks, lock-step gossip takes hours to simulate. */
    private static final int MIN_FLOW_BLOCK = 60;

    private DelayTables() {}

    /** Also writes the plot, as delay.svg in the current folder. */
    static void delay(Path lab) {
        Map<String, IntToDoubleFunction> systems = new LinkedHashMap<>();
        for (String protocol : List.of("live-tree", "tree", "live-gossip", "flow --schedule greedy")) {
            systems.put(
                    protocol,
                    block -> protocol.startsWith("flow") && block < MIN_FLOW_BLOCK
                            ? Double.NaN
                            : allBitsOnTarget(lab, protocol, block));
        }
        addHubs(lab, systems);
        MarkdownTable table = new MarkdownTable(
                "All bytes against delay",
                Stream.concat(Stream.of("Delay, samples"), Arrays.stream(BLOCKS).mapToObj(Integer::toString))
                        .toArray(String[]::new));
        List<Figure.Series> lines = new ArrayList<>();
        systems.forEach((name, bits) -> {
            List<Figure.Mark> marks = Arrays.stream(BLOCKS)
                    .mapToObj(block -> new Figure.Mark(
                            block, Double.NaN, bits.applyAsDouble(block), Double.NaN, name.startsWith("hub")))
                    .toList();
            table.row(Stream.<Object>concat(
                            Stream.of(name), marks.stream().map(mark -> Double.isNaN(mark.y()) ? "" : mark.y()))
                    .toArray());
            lines.add(new Figure.Series(
                    name, marks.stream().filter(mark -> !Double.isNaN(mark.y())).toList()));
        });
        Figure figure = new Figure(
                "All bytes against delay: 52 motes, RMSE 0.05 °C",
                "Delay, samples",
                "All bytes, as bits a node and sample",
                List.of(new Figure.Panel("", lines, List.of())),
                List.of("Data: Intel Berkeley Research Lab (Bodik, Hong, Guestrin, Madden, Paskin and Thibaux)."));
        try {
            Files.write(Path.of("delay.svg"), FigureRenderer.svg(figure));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The live protocols, at the first target unless a row names its own. */
    static void live(String title, String target, String bound, Function<String, Simulation> simulate) {
        MarkdownTable table = new MarkdownTable(
                title + ", `" + target + "`",
                "`--protocol`",
                "Block",
                "All bytes",
                "Rate",
                "Control",
                "RMSE",
                "Largest error");
        for (String method : List.of(
                "live-tree --block 1",
                "live-tree --block 16",
                "live-tree --block 60",
                "live-tree " + bound + " --block 1",
                "live-gossip --block 1",
                "live-gossip --block 60")) {
            Simulation run = simulate.apply("--protocol " + method + (method.contains(bound) ? "" : " " + target));
            String[] parts = method.split(" --block ", -1);
            table.row(
                    "`" + parts[0] + "`",
                    parts[1],
                    run.allBits(),
                    run.get("rate"),
                    run.get("control_rate"),
                    Math.sqrt(run.get("distortion")),
                    run.get("largest_error"));
        }
    }

    private static double allBitsOnTarget(Path lab, String protocol, int block) {
        return RateTables.onLab(lab, "--rmse " + RMSE + " --protocol " + protocol + " --block " + block)
                .allBits();
    }

    private static void addHubs(Path lab, Map<String, IntToDoubleFunction> systems) {
        try (Recording recording =
                Recording.open(lab.resolve("temperature.csv.gz"), ReadingOptions.DEFAULT, LAB_SAMPLES)) {
            List<String> names = recording.names();
            double[][] readings = IntStream.range(0, names.size())
                    .mapToObj(recording::sensor)
                    .map(sensor -> LongStream.range(0, LAB_SAMPLES)
                            .mapToDouble(sensor::read)
                            .toArray())
                    .toArray(double[][]::new);
            List<Position> places = Positions.read(lab.resolve("positions.csv")).stream()
                    .filter(place -> names.contains(place.name()))
                    .sorted(Comparator.comparingInt(place -> names.indexOf(place.name())))
                    .toList();
            Graph graph = new Layout(
                            places.stream().mapToDouble(Position::x).toArray(),
                            places.stream().mapToDouble(Position::y).toArray())
                    .within(RANGE, names::get);
            Hub inMesh = new Hub(readings, Hub.hopsToCentre(graph));
            Hub inRange = new Hub(readings, names.stream().mapToInt(name -> 1).toArray());
            systems.put("hub, each reading", inMesh::eachReading);
            systems.put("hub, each change", block -> inMesh.eachChange(block, RMSE));
            systems.put("hub one hop away, each change", block -> inRange.eachChange(block, RMSE));
        }
    }
}
