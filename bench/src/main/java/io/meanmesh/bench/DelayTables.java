package io.meanmesh.bench;

import io.meanmesh.cli.sweep.plot.Figure;
import io.meanmesh.cli.sweep.plot.FigureRenderer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;

/** Prints all bytes against the delay, for each protocol. The figures do not depend on the machine. */
final class DelayTables {
    private static final int[] BLOCKS = {1, 4, 16, 60, 240, 960, 2880};
    private static final double RMSE = 0.05;

    /** In shorter blocks, lock-step gossip takes hours to simulate. */
    private static final int MIN_FLOW_BLOCK = 60;

    private DelayTables() {}

    /** Also writes the plot, as delay.svg in the current folder. */
    static void delay(Path lab) {
        Map<String, IntToDoubleFunction> systems = new LinkedHashMap<>();
        for (String protocol : List.of("live-tree", "live-hub", "tree", "live-gossip", "flow --schedule greedy")) {
            systems.put(
                    protocol,
                    block -> protocol.startsWith("flow") && block < MIN_FLOW_BLOCK
                            ? Double.NaN
                            : allBitsOnTarget(lab, protocol, block));
        }
        MarkdownTable table = new MarkdownTable(
                "All bytes against delay",
                Stream.concat(Stream.of("Delay, samples"), Arrays.stream(BLOCKS).mapToObj(Integer::toString))
                        .toArray(String[]::new));
        List<Figure.Series> lines = new ArrayList<>();
        systems.forEach((name, bits) -> {
            List<Figure.Mark> marks = Arrays.stream(BLOCKS)
                    .mapToObj(block -> new Figure.Mark(
                            block, Double.NaN, bits.applyAsDouble(block), Double.NaN, name.equals("live-hub")))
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
                "live-hub --block 1",
                "live-hub " + bound + " --block 1",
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
}
