package io.meanmesh.cli.runs;

import de.siegmar.fastcsv.writer.CsvWriter;
import io.meanmesh.console.output.OutputFile;
import io.meanmesh.coordinator.history.Buckets;
import io.meanmesh.coordinator.history.Grid;
import io.meanmesh.coordinator.history.Span;
import io.meanmesh.coordinator.history.Summary;
import io.meanmesh.coordinator.store.StoredHistory;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;

/** The rows of {@code runs export --interval}: each quantity's mean over each interval that has a sample. */
final class IntervalMeans {
    /** So many rows are in memory at a time. */
    private static final int BATCH = 4096;

    private IntervalMeans() {}

    static void write(StoredHistory history, List<String> quantities, Span span, Duration interval, CsvWriter csv) {
        Grid grid = new Grid(0, interval.toMillis());
        Span stored = span.within(history.extent().span());
        long from = history.nextFrom(stored.from());
        while (from < stored.to()) {
            long rows = Math.min(BATCH, (stored.to() - grid.start(from)) / grid.width() + 1);
            Span batch = new Span(from, grid.start(from) + rows * grid.width()).within(stored);
            Map<String, Buckets> buckets = new LinkedHashMap<>();
            quantities.forEach(quantity -> buckets.put(quantity, new Buckets(quantity, grid)));
            history.read(batch, grid, buckets);
            writeRows(buckets.values(), csv);
            from = history.nextFrom(batch.to());
        }
    }

    private static void writeRows(Collection<Buckets> columns, CsvWriter csv) {
        SortedSet<Long> starts = new TreeSet<>();
        columns.forEach(column -> starts.addAll(column.summaries().keySet()));
        for (long start : starts) {
            List<String> row =
                    new ArrayList<>(List.of(Instant.ofEpochMilli(start).toString()));
            for (Buckets column : columns) {
                Summary summary = column.summaries().get(start);
                row.add(summary == null ? "" : OutputFile.number(summary.mean()));
            }
            csv.writeRecord(row);
        }
    }
}
