package io.meanmesh.cli.sweep;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.cli.sweep.ResultRow.Estimate;
import io.meanmesh.cli.sweep.ResultRow.Measure;
import io.meanmesh.cli.sweep.RunResult.Ending;
import io.meanmesh.console.json.Json;
import io.meanmesh.console.output.OutputFile;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import picocli.CommandLine.Model.OptionSpec;

/** Writes a sweep's results as CSV and JSON. The JSON's rows have the CSV's columns as their fields. */
final class ResultExport {
    private static final List<Ending> UNSUCCESSFUL = List.of(Ending.MISSED, Ending.REFUSED, Ending.FAILED);

    private ResultExport() {}

    /** @param wide whether to add the columns that a command line of the releases never had */
    static void writeCsv(List<ResultRow> rows, boolean wide, Path file) {
        Function<ResultRow, Map<String, Object>> columns = rows.stream()
                        .allMatch(row -> FieldSettings.BASIC.containsAll(
                                row.point().field().options().keySet()))
                ? (wide ? ResultExport::wideFields : ResultExport::fields)
                : ResultExport::allFields;
        try (OutputFile csv =
                new OutputFile(file, List.copyOf(columns.apply(rows.get(0)).keySet()))) {
            rows.forEach(row -> csv.row(
                    columns.apply(row).values().stream().map(ResultExport::cell).toList()));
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
        ObjectNode json = Json.document()
                .put("network", grid.scenario().network())
                .put("signal", grid.scenario().signal())
                .put("unit", grid.scenario().unit())
                .put("seed", grid.seeds().get(0))
                .put("seeds", grid.seeds().size());
        putCounts(json, rows.stream().flatMap(row -> row.results().stream()).toList());
        json.put("missing", rows.stream().mapToLong(row -> row.missing().size()).sum());
        json.set("rows", Json.lazyArray(rows, ResultExport::rowJson));
        json.set("bounds", Json.lazyArray(bounds, ResultExport::boundJson));
        Json.print(json, out);
    }

    /** Adds the number of finished runs, and of those that missed their target, were refused or failed. */
    static void putCounts(ObjectNode json, List<RunResult> runs) {
        json.put("runs", runs.stream().filter(RunResult::finished).count());
        for (Ending ending : UNSUCCESSFUL) {
            json.put(
                    key(ending),
                    runs.stream().filter(run -> run.ending() == ending).count());
        }
    }

    /** A cell that is empty in the CSV file is null here. */
    private static ObjectNode rowJson(ResultRow row) {
        ObjectNode json = Json.object();
        allFields(row).forEach((name, value) -> json.set(name, "".equals(value) ? null : Json.of(value)));
        return json;
    }

    private static ObjectNode boundJson(ApplicableBounds.Value bound) {
        return Json.object()
                .put("bound", bound.name())
                .put("nodes", bound.nodes())
                .put("distortion", bound.distortion())
                .put("rate", bound.rate());
    }

    private static Map<String, Object> fields(ResultRow row) {
        GridPoint point = row.point();
        Map<String, Object> fields = new LinkedHashMap<>();
        fields.put("nodes", point.nodes());
        fields.put("block", point.block());
        fields.put("protocol", point.protocol());
        fields.put("codec", point.codec());
        fields.put("real_code", point.realCodec());
        fields.put("schedule", point.schedule());
        fields.put("side_info", point.sideInfoWord());
        fields.put("target_distortion", point.hasTargetDistortion() ? point.target() : Double.NaN);
        fields.put("budget", point.budget() ? point.target() : Double.NaN);
        fields.put("runs", row.finished());
        EnumSet.range(Measure.RATE, Measure.ROUNDS).forEach(measure -> put(fields, row, measure));
        for (Ending ending : UNSUCCESSFUL) {
            fields.put(key(ending), row.count(ending));
        }
        fields.put("missing", row.missing().size());
        fields.put("reason", row.reason());
        // New columns go last, so that the others keep their places.
        put(fields, row, Measure.ALL_RATE);
        fields.put("max_error", point.maxError() ? point.target() : Double.NaN);
        return fields;
    }

    private static Map<String, Object> wideFields(ResultRow row) {
        Map<String, Object> fields = fields(row);
        putOptions(fields, row, FieldSettings.OPTIONS.subList(0, FieldSettings.BASIC.size()));
        fields.put("samples", row.estimate(Measure.SAMPLES).mean());
        EnumSet.range(Measure.STARTUP_BYTES, Measure.BATTERY_DAYS).forEach(measure -> put(fields, row, measure));
        return fields;
    }

    /** With the columns of the radio link layer and of LoRa. */
    private static Map<String, Object> allFields(ResultRow row) {
        Map<String, Object> fields = wideFields(row);
        putOptions(
                fields, row, FieldSettings.OPTIONS.subList(FieldSettings.BASIC.size(), FieldSettings.OPTIONS.size()));
        List.of(Measure.AIR_MILLISECONDS, Measure.DUTY_CYCLE, Measure.COLLISIONS)
                .forEach(measure -> put(fields, row, measure));
        return fields;
    }

    private static void putOptions(Map<String, Object> fields, ResultRow row, List<OptionSpec> options) {
        FieldSettings field = row.point().field();
        for (OptionSpec option : options) {
            boolean plain = FieldSettings.takesNumbers(option) && option.type() != Duration.class;
            String name = FieldSettings.name(option).replace('-', '_');
            // The limit is not the duty cycle that was measured.
            fields.put(
                    name.equals("duty_cycle") ? "duty_cycle_limit" : name,
                    plain ? field.number(option) : field.text(option));
        }
    }

    private static void put(Map<String, Object> fields, ResultRow row, Measure measure) {
        Estimate estimate = row.estimate(measure);
        fields.put(key(measure), estimate.mean());
        fields.put(key(measure) + "_low", estimate.low());
        fields.put(key(measure) + "_high", estimate.high());
    }

    private static String key(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT);
    }

    private static String cell(Object value) {
        return value instanceof Double number ? OutputFile.number(number) : OutputFile.text(value.toString());
    }
}
