package io.meanmesh.cli.sweep;

import io.meanmesh.averaging.codec.Codecs;
import io.meanmesh.cli.sweep.ResultRow.Estimate;
import io.meanmesh.cli.sweep.ResultRow.Measure;
import io.meanmesh.cli.sweep.RunResult.Ending;
import io.meanmesh.console.json.JsonWriter;
import io.meanmesh.console.output.OutputFile;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** A sweep, for programs. The CSV's columns and the fields of the JSON's rows are the same. */
final class ResultExport {
    private ResultExport() {}

    static void writeCsv(List<ResultRow> rows, Path file) {
        try (OutputFile csv =
                new OutputFile(file, List.copyOf(fields(rows.get(0)).keySet()))) {
            rows.forEach(row -> csv.row(
                    fields(row).values().stream().map(ResultExport::cell).toList()));
            csv.commit();
        }
    }

    static void writeBounds(List<ApplicableBounds.Value> bounds, Path file) {
        try (OutputFile csv = new OutputFile(file, List.of("bound", "nodes", "distortion", "rate"))) {
            bounds.forEach(bound ->
                    csv.row(List.of(bound.name(), cell(bound.nodes()), cell(bound.distortion()), cell(bound.rate()))));
            csv.commit();
        }
    }

    static void printJson(
            ParameterGrid grid, List<ResultRow> rows, List<ApplicableBounds.Value> bounds, PrintWriter out) {
        JsonWriter.print(out, json -> {
            json.field("network", grid.scenario().network())
                    .field("signal", grid.scenario().signal())
                    .field("unit", grid.scenario().unit())
                    .field("seed", grid.seeds().get(0))
                    .field("seeds", grid.seeds().size());
            putCounts(json, rows.stream().flatMap(row -> row.results().stream()).toList())
                    .field(
                            "missing",
                            rows.stream().mapToLong(row -> row.missing().size()).sum())
                    .objects(
                            "rows",
                            rows,
                            (entry, row) -> fields(row)
                                    .forEach((name, value) -> entry.field(name, "".equals(value) ? null : value)))
                    .objects(
                            "bounds",
                            bounds,
                            (entry, bound) -> entry.field("bound", bound.name())
                                    .field("nodes", bound.nodes())
                                    .field("distortion", bound.distortion())
                                    .field("rate", bound.rate()));
        });
    }

    static JsonWriter putCounts(JsonWriter json, List<RunResult> runs) {
        json.field("runs", runs.stream().filter(RunResult::finished).count());
        for (Ending ending : List.of(Ending.MISSED, Ending.REFUSED, Ending.FAILED)) {
            json.field(
                    key(ending),
                    runs.stream().filter(run -> run.ending() == ending).count());
        }
        return json;
    }

    /** A codec that this build does not know can come from a journal. */
    static boolean real(String codec) {
        return !Codecs.names().contains(codec) || Codecs.named(codec).real();
    }

    private static Map<String, Object> fields(ResultRow row) {
        GridPoint point = row.point();
        Map<String, Object> fields = new LinkedHashMap<>();
        fields.put("nodes", point.nodes());
        fields.put("block", point.block());
        fields.put("protocol", point.protocol());
        fields.put("codec", point.codec());
        fields.put("real_code", real(point.codec()));
        fields.put("schedule", point.schedule());
        fields.put("side_info", point.sideInfoWord());
        fields.put("target_distortion", point.budget() ? Double.NaN : point.target());
        fields.put("budget", point.budget() ? point.target() : Double.NaN);
        fields.put("runs", row.finished());
        for (Measure measure : Measure.values()) {
            Estimate estimate = row.estimate(measure);
            fields.put(key(measure), estimate.mean());
            fields.put(key(measure) + "_low", estimate.low());
            fields.put(key(measure) + "_high", estimate.high());
        }
        for (Ending ending : List.of(Ending.MISSED, Ending.REFUSED, Ending.FAILED)) {
            fields.put(key(ending), row.count(ending));
        }
        fields.put("missing", row.missing().size());
        fields.put("reason", row.reason());
        return fields;
    }

    private static String key(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT);
    }

    private static String cell(Object value) {
        return value instanceof Double number ? OutputFile.number(number) : OutputFile.text(value.toString());
    }
}
