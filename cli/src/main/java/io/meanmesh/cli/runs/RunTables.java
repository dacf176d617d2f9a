package io.meanmesh.cli.runs;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.console.output.NumberFormats;
import io.meanmesh.console.output.TextTable;
import io.meanmesh.coordinator.store.RunReader;
import java.io.PrintWriter;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/** Prints stored runs as text tables, for {@code runs list}, {@code compare} and {@code show}. */
final class RunTables {
    /** How many blocks, and how many events, {@code show} prints: the latest ones. */
    private static final int MAX_SHOWN = 10;

    private record Column(String name, Function<JsonNode, String> value) {}

    private static final List<Column> SUMMARY_COLUMNS = List.of(
            new Column("Run", run -> run.path("id").asText()),
            new Column("Started", run -> run.path("started").asText().replaceFirst("\\.\\d+Z", "Z")),
            new Column("Command", run -> run.path("command").asText() + (run.hasNonNull("ended") ? "" : " (open)")),
            new Column("Protocol", run -> run.path("protocol").asText()),
            new Column("Codec", run -> run.path("codec").asText()),
            new Column("Nodes", run -> run.path("nodes").asText()),
            new Column("Blocks", run -> run.path("blocks").asText()),
            new Column("RMSE", RunTables::rmse),
            new Column("Met", run -> run.path("met").asBoolean() ? "yes" : "NO"),
            new Column("Rate", run -> format(run.path("rate"), false)),
            new Column("All bytes", RunTables::allRate));

    private static final List<Column> DETAIL_COLUMNS = List.of(
            new Column("Wire rate", run -> format(run.path("wire_rate"), false)),
            new Column("Control rate", run -> format(run.path("control_rate"), false)),
            new Column("Target RMSE", run -> format(run.path("target_distortion"), true)),
            new Column("Rounds", run -> run.path("rounds").asText()),
            new Column("Samples", run -> run.path("samples").asText()),
            new Column("Blocks redone", run -> run.path("redone_blocks").asText()),
            new Column("Blocks kept", run -> run.path("stored_blocks").asText()),
            new Column("Seed", run -> run.path("seed").asText()),
            new Column("Version", run -> run.path("version").asText()));

    private static final List<Column> VERIFY_COLUMNS = List.of(
            new Column("Audited RMSE", run -> format(run.path("audited_distortion"), true)),
            new Column("Samples verified", run -> run.path("verified_samples").asText("-")),
            new Column("Verify rate", run -> format(run.path("verify_rate"), false)),
            new Column("Steps", run -> run.path("steps").asText("-")),
            new Column("Seconds to settle", run -> format(run.path("settle_seconds"), false)),
            new Column("Seconds to settle, at most", run -> format(run.path("most_settle_seconds"), false)));

    private RunTables() {}

    static void list(List<ObjectNode> runs, PrintWriter out) {
        List<List<String>> rows = new ArrayList<>(
                List.of(SUMMARY_COLUMNS.stream().map(Column::name).toList()));
        runs.forEach(run -> rows.add(SUMMARY_COLUMNS.stream()
                .map(column -> column.value().apply(run))
                .toList()));
        TextTable.print(rows, out);
    }

    /** Prints runs side by side, with a column for each. */
    static void compare(List<ObjectNode> runs, PrintWriter out) {
        List<Column> columns = new ArrayList<>(SUMMARY_COLUMNS);
        columns.addAll(DETAIL_COLUMNS);
        runs.stream()
                .flatMap(run -> run.path("quantities").valueStream())
                .map(own -> own.path("quantity").asText())
                .distinct()
                .forEach(name -> columns.add(new Column(
                        "RMSE of " + name,
                        run -> run.path("quantities")
                                .valueStream()
                                .filter(own -> own.path("quantity").asText().equals(name))
                                .map(RunTables::rmse)
                                .findFirst()
                                .orElse("-"))));
        if (runs.stream().anyMatch(run -> run.has("verify_rate"))) {
            columns.addAll(VERIFY_COLUMNS);
        }
        runs.stream()
                .flatMap(run -> run.path("node_rmse").propertyStream().map(Map.Entry::getKey))
                .distinct()
                .forEach(node -> columns.add(new Column(
                        "True RMSE at " + node,
                        run -> format(run.path("node_rmse").path(node), false))));
        runs.stream()
                .flatMap(run -> run.path("settings").propertyStream().map(Map.Entry::getKey))
                .distinct()
                .filter(key ->
                        !Set.of("store", "json", "protocol", "codec", "seed").contains(key))
                .forEach(key -> columns.add(new Column(
                        "--" + key, run -> run.path("settings").path(key).asText("-"))));
        TextTable.print(
                columns.stream()
                        .map(column -> Stream.concat(
                                        Stream.of(column.name()), runs.stream().map(column.value()))
                                .toList())
                        .toList(),
                out);
    }

    static void show(ObjectNode run, RunReader store, PrintWriter out) {
        compare(List.of(run), out);
        Deque<List<String>> rows = new ArrayDeque<>();
        store.blocks(run.get("id").asLong(), block -> {
            ObjectNode json = block.summary();
            rows.add(List.of(
                    json.path("index").asText(),
                    block.time(0),
                    "" + block.block().headline().contributors().size(),
                    rmse(json),
                    format(json.path("rate"), false),
                    json.path("attempts").asText()));
            if (rows.size() > MAX_SHOWN) {
                rows.remove();
            }
        });
        rows.addFirst(List.of("Block", "From", "Contributors", "RMSE", "Rate", "Attempts"));
        out.println();
        TextTable.print(List.copyOf(rows), out);
        for (JsonNode event : store.events(run.get("id").asLong(), MAX_SHOWN)) {
            out.println("In block " + event.path("block") + ": "
                    + event.path("text").asText());
        }
    }

    /** From its parts, as the first release stored no sum. */
    private static String allRate(JsonNode json) {
        return json.hasNonNull("wire_rate")
                ? NumberFormats.of(json.path("wire_rate").asDouble()
                        + json.path("control_rate").asDouble())
                : "-";
    }

    private static String rmse(JsonNode json) {
        return json.hasNonNull("distortion") || !json.hasNonNull("audited_distortion")
                ? format(json.path("distortion"), true)
                : format(json.path("audited_distortion"), true) + " (audit)";
    }

    private static String format(JsonNode number, boolean squareRoot) {
        return number.isNumber()
                ? NumberFormats.of(squareRoot ? Math.sqrt(number.asDouble()) : number.asDouble())
                : "-";
    }
}
