package io.meanmesh.cli.sweep;

import io.meanmesh.cli.sweep.ResultRow.Estimate;
import io.meanmesh.cli.sweep.plot.Figure;
import io.meanmesh.console.output.NumberFormats;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;

/**
 * A metric against an option. The other options that differ make the lines, and if there are several, the last of them
 * makes panels.
 */
record Plot(Metric metric, Setting axis) {
    /** Values that span this factor get a logarithmic x axis. */
    private static final double LOGARITHMIC_SPAN = 8;

    private static final int MAX_PANELS = 9;

    /** A file's name, without its ending. */
    String name() {
        return "plot-" + metric.word() + "-" + axis.name();
    }

    /** Empty if no row has the metric. */
    Optional<Figure> figure(ParameterGrid grid, List<ResultRow> all) {
        List<ResultRow> rows = all.stream()
                .filter(row -> !axis.text(row.point()).isEmpty()
                        && Double.isFinite(row.estimate(metric.measure).mean()))
                .toList();
        if (rows.isEmpty()) {
            return Optional.empty();
        }
        List<GridPoint> points = rows.stream().map(ResultRow::point).toList();
        List<Setting> others = Setting.ALL.stream()
                .filter(setting -> !setting.name().equals(axis.equals(Setting.DISTORTION) ? "rmse" : axis.name()))
                .toList();
        List<Setting> lines = new ArrayList<>(others.stream()
                .filter(setting -> setting.equals(Setting.PROTOCOL)
                        || setting.values(points).size() > 1)
                .toList());
        List<Setting> constant = others.stream()
                .filter(setting -> !lines.contains(setting) && !setting.equals(Setting.NODES))
                .toList();
        // Against the protocol, its default block is no line of its own.
        lines.removeIf(setting -> axis.equals(Setting.PROTOCOL) && !setting.isVaried(points));
        List<Setting> panels = panels(lines, points);
        lines.removeAll(panels);
        Figure.Scale scale = scale(points);
        String unit = metric.unit.isEmpty() ? grid.scenario().unit() : metric.unit;
        return Optional.of(new Figure(
                title(grid, points),
                axis.title(),
                scale,
                metric.title + (unit.isEmpty() ? "" : " (" + unit + ")"),
                ResultRow.group(rows, row -> label(panels, row.point())).entrySet().stream()
                        .map(panel ->
                                new Figure.Panel(panel.getKey(), series(panel.getValue(), lines, scale), List.of()))
                        .toList(),
                notes(rows, constant, all.size() - rows.size())));
    }

    /** The one setting that makes panels, or none. */
    private static List<Setting> panels(List<Setting> others, List<GridPoint> points) {
        List<Setting> varied =
                others.stream().filter(setting -> setting.isVaried(points)).toList();
        return varied.stream()
                .skip(1)
                .filter(setting -> setting.values(points).size() <= MAX_PANELS)
                .reduce((earlier, later) -> later)
                .stream()
                .toList();
    }

    private Figure.Scale scale(List<GridPoint> points) {
        if (axis.number() == null) {
            return new Figure.Categories(axis.values(points));
        }
        DoubleSummaryStatistics xs = points.stream().mapToDouble(axis.number()).summaryStatistics();
        return xs.getMin() > 0 && xs.getMax() >= LOGARITHMIC_SPAN * xs.getMin()
                ? new Figure.Logarithmic()
                : new Figure.Linear();
    }

    private List<Figure.Series> series(List<ResultRow> rows, List<Setting> lines, Figure.Scale scale) {
        ToDoubleFunction<GridPoint> x = scale instanceof Figure.Categories words
                ? point -> words.names().indexOf(axis.text(point))
                : Objects.requireNonNull(axis.number());
        return ResultRow.group(rows, row -> label(lines, row.point())).entrySet().stream()
                .map(line -> new Figure.Series(
                        line.getKey().isEmpty() ? metric.title : line.getKey(),
                        line.getValue().stream()
                                .map(row -> {
                                    Estimate y = row.estimate(metric.measure);
                                    return new Figure.Mark(
                                            x.applyAsDouble(row.point()),
                                            Double.NaN,
                                            y.mean(),
                                            y.margin(),
                                            row.missed());
                                })
                                .sorted(Comparator.comparingDouble(Figure.Mark::x))
                                .toList()))
                .toList();
    }

    private static String label(List<Setting> settings, GridPoint point) {
        return settings.stream()
                .map(setting -> setting.label(point)
                        + (setting.equals(Setting.CODEC) && !point.realCodec() ? " (not a real code)" : ""))
                .filter(part -> !part.isEmpty())
                .collect(Collectors.joining(", "));
    }

    private static String title(ParameterGrid grid, List<GridPoint> points) {
        return grid.scenario()
                .title(
                        Setting.NODES.values(points).size() > 1
                                ? 0
                                : points.get(0).nodes());
    }

    private List<String> notes(List<ResultRow> rows, List<Setting> constant, int leftOut) {
        List<String> notes = new ArrayList<>(List.of(ResultRow.markers(rows) + "."));
        notes.add(constant.stream()
                .flatMap(setting -> rows.stream()
                        .map(ResultRow::point)
                        .filter(point -> !setting.text(point).isEmpty())
                        .limit(1)
                        .filter(point -> setting.isGiven(point))
                        .map(point -> label(List.of(setting), point)))
                .collect(Collectors.joining(", ", "In every run: ", ".")));
        if (metric == Metric.ENERGY || metric == Metric.BATTERY) {
            notes.add("Idle listening is included, and often outweighs the traffic. --idle-listening 0 leaves it out.");
        }
        if (rows.stream().anyMatch(ResultRow::missed)) {
            notes.add("Hollow markers: at least one run missed its target.");
        }
        if (leftOut > 0) {
            notes.add("Left out: " + NumberFormats.count(leftOut, "combination") + " with no such figure.");
        }
        return notes;
    }
}
