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
        for (Column column : List.of(
                new Column("nodes", true, row -> String.valueOf(row.point().nodes())),
                new Column("codec", false, row -> row.point().codec()),
                new Column("schedule", false, row -> row.point().schedule()),
                new Column("side-info", false, row -> row.point().sideInfoWord()))) {
            List<String> values = rows.stream()
                    .map(column.cell())
                    .filter(value -> !value.isEmpty())
                    .distinct()
                    .toList();
            if (values.size() > 1) {
                columns.add(column);
            } else {
                values.forEach(value -> constants.add(column.heading() + " " + value));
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
                new Column("", false, ResultTable::remarks)));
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
