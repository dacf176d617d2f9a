package io.meanmesh.cli.runs;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import io.meanmesh.console.json.Json;
import io.meanmesh.console.output.OutputFile;
import io.meanmesh.coordinator.journal.BlockJson;
import io.meanmesh.coordinator.report.FinishedBlock;
import io.meanmesh.coordinator.run.AverageColumns;
import io.meanmesh.coordinator.store.HtmlReport;
import io.meanmesh.coordinator.store.RunReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The formats of {@code runs export}. The constants' names are the values of {@code --format}. */
enum ExportFormat {
    CSV,
    BLOCKS,
    JSONL,
    HTML;

    private static final List<String> BLOCK_COLUMNS = List.of(
            "index",
            "time",
            "samples",
            "protocol",
            "codec",
            "target_distortion",
            "distortion",
            "audited_distortion",
            "met",
            "rate",
            "wire_rate",
            "control_rate",
            "rounds",
            "attempts",
            "contributors");

    /** The format that a file's extension implies; CSV by default. */
    static ExportFormat forName(@Nullable Path file) {
        String name = String.valueOf(file).toLowerCase(Locale.ROOT);
        return name.matches(".*\\.html?") ? HTML : name.matches(".*\\.(jsonl|ndjson)") ? JSONL : CSV;
    }

    /** Only HTML holds several runs. The other formats write the first. */
    void write(RunReader store, List<Long> runs, boolean details, Writer out) {
        long run = runs.get(0);
        CsvWriter csv = CsvWriter.builder().lineDelimiter(LineDelimiter.LF).build(out);
        try {
            switch (this) {
                case CSV -> {
                    // A coordinator's run may have had other quantities before a restart.
                    Set<String> quantities = new LinkedHashSet<>();
                    store.blocks(run, block -> block.parts().forEach(part -> quantities.add(part.name())));
                    List<String> columns = columns(List.copyOf(quantities), details);
                    csv.writeRecord(
                            Stream.concat(Stream.of("time"), columns.stream().map(OutputFile::text))
                                    .toList());
                    store.blocks(run, block -> writeSamples(block, columns, details, csv));
                }
                case BLOCKS -> {
                    List<String> columns = store.run(run).has("quantity")
                            ? Stream.concat(BLOCK_COLUMNS.stream(), Stream.of("quantity"))
                                    .toList()
                            : BLOCK_COLUMNS;
                    csv.writeRecord(columns);
                    store.blocks(run, block -> writeFigures(block, columns, csv));
                }
                case JSONL -> store.blocks(run, block -> writeLine(block.toJson(), out));
                case HTML -> out.write(HtmlReport.of(store, runs));
            }
            csv.flush();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Without the time. */
    private static List<String> columns(List<String> quantities, boolean details) {
        List<String> header = AverageColumns.header(
                quantities.stream()
                        .map(name -> name.isEmpty() ? "average" : name)
                        .toList(),
                details);
        return header.subList(1, header.size());
    }

    private static void writeSamples(FinishedBlock finished, List<String> columns, boolean details, CsvWriter csv) {
        List<String> own =
                columns(finished.parts().stream().map(FinishedBlock.Part::name).toList(), details);
        int[] indices = columns.stream().mapToInt(own::indexOf).toArray();
        for (int i = 0; i < finished.block().length(); i++) {
            List<String> cells = AverageColumns.cells(finished.block(), i, details);
            csv.writeRecord(Stream.concat(
                            Stream.of(OutputFile.text(finished.time(i))),
                            Arrays.stream(indices).mapToObj(index -> index < 0 ? "" : cells.get(index)))
                    .toList());
        }
    }

    /** A row for each quantity. */
    private static void writeFigures(FinishedBlock finished, List<String> columns, CsvWriter csv) {
        ObjectNode block = finished.summary().put("time", finished.time(0));
        for (JsonNode own : BlockJson.quantities(block)) {
            String contributors =
                    own.path("contributors").valueStream().map(JsonNode::asText).collect(Collectors.joining(" | "));
            ((ObjectNode) own).put("contributors", contributors);
            csv.writeRecord(columns.stream()
                    .map(column -> OutputFile.text(
                            (own.has(column) ? own : block).path(column).asText("")))
                    .toList());
        }
    }

    private static void writeLine(JsonNode json, Writer out) {
        try {
            out.write(Json.line(json) + "\n");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
