package io.meanmesh.bench;

import io.meanmesh.datasets.Position;
import io.meanmesh.datasets.layout.Positions;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;

/** What zones and a named maximum cost on the lab's data. Errors are worked out again here, from the output file. */
final class ZoneTable {
    private final Path lab;
    private final Path folder;
    private final List<String> motes;
    private final double[][] readings;

    /** For each mote. */
    private final List<String> zones;

    private ZoneTable(Path lab, Path folder) throws IOException {
        this.lab = lab;
        this.folder = folder;
        try (BufferedReader lines = new BufferedReader(new InputStreamReader(
                new GZIPInputStream(Files.newInputStream(lab.resolve("temperature.csv.gz"))),
                StandardCharsets.UTF_8))) {
            motes = Arrays.stream(lines.readLine().split(",", -1)).skip(1).toList();
        }
        readings = Readings.of(lab.resolve("temperature.csv.gz"));
        Map<String, Position> places = Positions.read(lab.resolve("positions.csv")).stream()
                .collect(Collectors.toMap(Position::name, place -> place));
        double x = middle(places.values(), Position::x);
        double y = middle(places.values(), Position::y);
        zones = motes.stream()
                .map(mote -> Objects.requireNonNull(places.get(mote)))
                .map(place -> (place.y() > y ? "n" : "s") + (place.x() > x ? "e" : "w"))
                .toList();
        Files.write(
                folder.resolve("zones.csv"),
                IntStream.range(0, motes.size())
                        .mapToObj(mote -> motes.get(mote) + "," + zones.get(mote))
                        .toList());
    }

    private static double middle(Collection<Position> places, ToDoubleFunction<Position> axis) {
        DoubleSummaryStatistics range = places.stream().mapToDouble(axis).summaryStatistics();
        return (range.getMin() + range.getMax()) / 2;
    }

    static void print(Path lab) {
        try {
            Path folder = Files.createTempDirectory("meanmesh-zones");
            new ZoneTable(lab, folder).rows();
            Files.delete(folder.resolve("zones.csv"));
            Files.delete(folder.resolve("out.csv"));
            Files.delete(folder);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void rows() throws IOException {
        MarkdownTable table = new MarkdownTable(
                "The lab in four quadrants, at --rmse 0.05",
                "`--quantities`",
                "`--protocol`",
                "All bytes",
                "The worst RMSE; or how far the named node was below the maximum, at worst");
        for (String protocol : List.of("live-tree", "live-hub")) {
            for (String quantities : List.of("t", "t,t/*", "t.max")) {
                Simulation run = Simulation.run(
                        "--rmse 0.05 --range 7 --details --protocol " + protocol + " --quantities " + quantities,
                        "--input=" + lab.resolve("temperature.csv.gz"),
                        "--positions=" + lab.resolve("positions.csv"),
                        "--zones=" + folder.resolve("zones.csv"),
                        "--output=" + folder.resolve("out.csv"));
                List<String[]> rows = Files.readAllLines(folder.resolve("out.csv")).stream()
                        .map(line -> line.split(",", -1))
                        .toList();
                table.row(
                        "`" + quantities + "`",
                        "`" + protocol + "`",
                        run.allBits(),
                        String.format(
                                Locale.ROOT, "%.3g", quantities.equals("t.max") ? worstGap(rows) : worstRmse(rows)));
            }
        }
    }

    private double worstRmse(List<String[]> rows) {
        return IntStream.range(0, rows.get(0).length)
                .filter(column -> rows.get(0)[column].matches("t(/\\w+)?"))
                .mapToDouble(column -> rmse(rows, column))
                .max()
                .orElseThrow();
    }

    private double rmse(List<String[]> rows, int column) {
        int[] members = IntStream.range(0, motes.size())
                .filter(mote -> List.of("t", "t/" + zones.get(mote)).contains(rows.get(0)[column]))
                .toArray();
        return Math.sqrt(IntStream.range(0, readings[0].length)
                .mapToDouble(tick -> Double.parseDouble(rows.get(tick + 1)[column])
                        - Arrays.stream(members)
                                        .mapToDouble(mote -> readings[mote][tick])
                                        .sum()
                                / members.length)
                .map(error -> error * error)
                .average()
                .orElseThrow());
    }

    private double worstGap(List<String[]> rows) {
        int column = List.of(rows.get(0)).indexOf("t.max.node");
        return IntStream.range(0, readings[0].length)
                .mapToDouble(tick -> Arrays.stream(readings)
                                .mapToDouble(mote -> mote[tick])
                                .max()
                                .orElseThrow()
                        - readings[motes.indexOf(rows.get(tick + 1)[column])][tick])
                .max()
                .orElseThrow();
    }
}
