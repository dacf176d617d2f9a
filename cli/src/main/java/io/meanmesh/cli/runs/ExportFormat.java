package io.meanmesh.cli.runs;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import io.meanmesh.console.json.Json;
import io.meanmesh.console.output.OutputFile;
import io.meanmesh.coordinator.history.Span;
import io.meanmesh.coordinator.journal.BlockJson;
import io.meanmesh.coordinator.report.FinishedBlock;
import io.meanmesh.coordinator.report.Samples;
import io.meanmesh.coordinator.run.AverageColumns;
import io.meanmesh.coordinator.store.HtmlReport;
import io.meanmesh.coordinator.store.RunReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Path;
import java.time.Duration;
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

    /**
     * What to export of a run.
     *
     * @param interval over which samples are averaged; null for each sample
     */
    record Selection(Span span, @Nullable Duration interval, boolean details) {}

    /** The format that a file's extension implies; CSV by default. */
    static ExportFormat forName(@Nullable Path file) {
        String name = String.valueOf(file).toLowerCase(Locale.ROOT);
        return name.matches(".*\\.html?") ? HTML : name.matches(".*\\.(jsonl|ndjson)") ? JSONL : CSV;
    }

    /** Only HTML holds several runs. The other formats write the first. */
    void write(RunReader store, List<Long> runs, Selection selection, Writer out) {
        long run = runs.get(0);
        Span span = selection.span();
        CsvWriter csv = CsvWriter.builder().lineDelimiter(LineDelimiter.LF).build(out);
        try {
            switch (this) {
                case CSV -> writeAverages(store, run, selection, csv);
                case BLOCKS -> {
                    List<String> columns = store.run(run).has("quantity")
                            ? Stream.concat(BLOCK_COLUMNS.stream(), Stream.of("quantity"))
                                    .toList()
                            : BLOCK_COLUMNS;
                    csv.writeRecord(columns);
                    store.blocks(run, span, true, block -> writeFigures(block, columns, csv));
                }
                case JSONL -> store.blocks(run, span, true, block -> writeLine(block.toJson(), out));
                case HTML -> out.write(HtmlReport.of(store, runs, span));
            }
            csv.flush();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static void writeAverages(RunReader store, long run, Selection selection, CsvWriter csv) {
        // A coordinator's run may have had other quantities before a restart.
        Set<String> quantities = new LinkedHashSet<>();
        store.blocks(run, selection.span(), false, block -> block.parts().forEach(part -> quantities.add(part.name())));
        List<String> columns = columns(List.copyOf(quantities), selection.details());
        csv.writeRecord(Stream.concat(Stream.of("time"), columns.stream().map(OutputFile::text))
                .toList());
        if (selection.interval() == null) {
            store.blocks(run, selection.span(), true, block -> writeSamples(block, columns, selection, csv));
        } else {
            IntervalMeans.write(
                    store.history(run), List.copyOf(quantities), selection.span(), selection.interval(), csv);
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

    private static void writeSamples(FinishedBlock finished, List<String> columns, Selection selection, CsvWriter csv) {
        boolean details = selection.details();
        List<String> own =
                columns(finished.parts().stream().map(FinishedBlock.Part::name).toList(), details);
        int[] indices = columns.stream().mapToInt(own::indexOf).toArray();
        long[] times = Samples.times(finished);
        for (int i = 0; i < times.length; i++) {
            if (!selection.span().contains(times[i])) {
                continue;
            }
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
