package io.meanmesh.cli.sweep;

import io.meanmesh.cli.sweep.ResultRow.Estimate;
import io.meanmesh.cli.sweep.ResultRow.Measure;
import io.meanmesh.cli.sweep.RunResult.Ending;
import io.meanmesh.console.output.NumberFormats;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Prints a sweep's results as a text table. A setting that is the same in all rows is named once, above it. */
final class ResultTable {
    private record Column(String heading, boolean numeric, Function<ResultRow, String> cell) {}

    private ResultTable() {}

    static void print(ParameterGrid grid, List<ResultRow> rows, PrintWriter out) {
        List<Column> columns = new ArrayList<>(
                List.of(new Column("protocol", false, row -> row.point().protocol())));
        List<String> constants = new ArrayList<>();
        for (Setting setting : Stream.concat(
                        Stream.of(Setting.NODES, Setting.CODEC, Setting.SCHEDULE, Setting.SIDE_INFO),
                        Setting.FIELD.stream())
                .toList()) {
            List<String> values = setting.values(grid.points());
            if (values.size() > 1) {
                columns.add(new Column(setting.name(), setting.number() != null, row -> setting.text(row.point())));
            } else if (grid.points().stream().anyMatch(setting::isGiven)) {
                values.forEach(value -> constants.add(setting.name() + " " + value));
            }
        }
        columns.addAll(List.of(
                new Column("target", true, row -> target(row.point())),
                new Column("block", true, row -> String.valueOf(row.point().block())),
                new Column("all bytes", true, row -> mean(row, Measure.ALL_RATE, NumberFormats::of)),
                new Column("±", true, row -> margin(row.estimate(Measure.ALL_RATE))),
                new Column("distortion", true, row -> mean(row, Measure.DISTORTION, ResultTable::scientific)),
                new Column("payload", true, row -> mean(row, Measure.RATE, NumberFormats::of)),
                new Column("wire", true, row -> mean(row, Measure.WIRE_RATE, NumberFormats::of)),
                new Column("control", true, row -> mean(row, Measure.CONTROL_RATE, NumberFormats::of)),
                new Column("rounds", true, row -> mean(row, Measure.ROUNDS, NumberFormats::of)),
                new Column("start-up", true, row -> mean(row, Measure.STARTUP_BYTES, NumberFormats::of)),
                new Column("steady", true, row -> mean(row, Measure.STEADY_RATE, NumberFormats::of))));
        for (Metric metric : List.of(Metric.AIRTIME, Metric.ENERGY, Metric.DUTY_CYCLE, Metric.COLLISIONS)) {
            if (metric.isMeasured(grid)) {
                columns.add(new Column(
                        metric == Metric.DUTY_CYCLE ? "duty %" : metric.word(),
                        true,
                        row -> mean(row, metric.measure, NumberFormats::of)));
            }
        }
        columns.add(new Column("", false, ResultTable::remarks));
        out.println(
                "Sweep: " + grid.scenario().network() + ", " + grid.scenario().signal() + ".");
        if (!constants.isEmpty()) {
            out.println("In every row: " + String.join(", ", constants) + ".");
        }
        out.println();
        formatLines(columns, rows).forEach(out::println);
        out.println();
        out.println("Rates are bits a node and sample. A block is the delay, in samples; rounds are for each block. "
                + (grid.seeds().size() == 1
                        ? "One seed gives no confidence interval."
                        : "Means of " + grid.seeds().size() + " seeds, ± 95% confidence."));
        out.println("Start-up is the bytes paid once, and steady the rate of the rest."
                + (grid.hasField() ? " Airtime is in ms and energy in mJ, a node and sample." : ""));
        if (Metric.DUTY_CYCLE.isMeasured(grid)) {
            out.println("Duty is the share of any node's fullest hour. Collisions are packets a node and sample.");
        }
    }

    private static List<String> formatLines(List<Column> columns, List<ResultRow> rows) {
        List<StringBuilder> lines =
                Stream.generate(StringBuilder::new).limit(rows.size() + 1L).toList();
        for (Column column : columns) {
            List<String> cells = Stream.concat(
                            Stream.of(column.heading()), rows.stream().map(column.cell()))
                    .toList();
            int width = cells.stream().mapToInt(String::length).max().orElse(0);
            for (int line = 0; line < cells.size(); line++) {
                String cell = cells.get(line);
                String padding = " ".repeat(width - cell.length());
                lines.get(line).append("  ").append(column.numeric() ? padding + cell : cell + padding);
            }
        }
        return lines.stream().map(line -> line.toString().stripTrailing()).toList();
    }

    private static String target(GridPoint point) {
        if (point.maxError()) {
            return "within " + NumberFormats.of(point.target());
        }
        return point.budget() ? NumberFormats.of(point.target()) + " bits" : scientific(point.target());
    }

    private static String mean(ResultRow row, Measure measure, Function<Double, String> format) {
        double mean = row.estimate(measure).mean();
        return Double.isNaN(mean) ? "-" : format.apply(mean);
    }

    private static String margin(Estimate estimate) {
        return Double.isNaN(estimate.margin()) ? "-" : String.format(Locale.ROOT, "%.2f", estimate.margin());
    }

    private static String scientific(double value) {
        return String.format(Locale.ROOT, "%.2e", value);
    }

    private static String remarks(ResultRow row) {
        Stream<String> counts = Stream.of(
                        row.count(Ending.MISSED) + " MISSED",
                        row.count(Ending.REFUSED) + " refused",
                        row.count(Ending.FAILED) + " failed",
                        row.missing().size() + " missing")
                .filter(remark -> !remark.startsWith("0"));
        return Stream.concat(counts, row.point().realCodec() ? Stream.of() : Stream.of("not a real code"))
                .collect(Collectors.joining(", "));
    }
}
