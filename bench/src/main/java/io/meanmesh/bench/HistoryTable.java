package io.meanmesh.bench;

import com.fasterxml.jackson.databind.JsonNode;
import io.meanmesh.console.json.Json;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.store.RunReader;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** Prints how long a coordinator that has just started takes to serve a year's history, beside reading every sample. */
final class HistoryTable {
    private static final String ANNOUNCEMENT = "The dashboard is at ";
    private static final int LOCK_STEP_BLOCK = 60;

    /** The year is first, so that it pays for loading the classes. */
    private static final List<String> SPANS = List.of("", "7d", "1d", "1h");

    private HistoryTable() {}

    static void print() {
        MarkdownTable table = new MarkdownTable(
                "A year at 1 s, in seconds",
                "Blocks",
                "Store, MB",
                "Storing a block, ms",
                "All",
                "Week",
                "Day",
                "Hour",
                "Reading every sample");
        try {
            table.row(row("Live stretches", true, BlockResult.MAX_STRETCH));
            table.row(row("Lock step, " + LOCK_STEP_BLOCK + " samples", false, LOCK_STEP_BLOCK));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Object[] row(String name, boolean live, int length) throws IOException {
        Path state = Files.createTempDirectory("meanmesh-history");
        try {
            long start = System.nanoTime();
            YearStore.write(state, live, length);
            double millisPerBlock = 1000 * since(start) * length / YearStore.SAMPLES;
            List<Object> row =
                    new ArrayList<>(List.of(name, Files.size(state.resolve("runs.db")) / 1e6, millisPerBlock));
            JsonNode year = serve(state, row);
            start = System.nanoTime();
            DoubleSummaryStatistics all = readEverySample(state);
            row.add(since(start));
            double highest = year.get("max")
                    .valueStream()
                    .mapToDouble(JsonNode::asDouble)
                    .max()
                    .orElse(Double.NaN);
            if (all.getCount() != YearStore.SAMPLES || highest != all.getMax()) {
                throw new IllegalStateException("The history's highest is " + highest + ", and the samples are " + all);
            }
            return row.toArray();
        } finally {
            try (Stream<Path> files = Files.walk(state)) {
                files.sorted(Comparator.reverseOrder())
                        .forEach(file -> file.toFile().delete());
            }
        }
    }

    /** Adds each span's seconds to a row, and returns the year's answer. */
    private static JsonNode serve(Path state, List<Object> row) throws IOException {
        Process coordinator = Launcher.current()
                .start("coordinator --nodes 10 --interval 1s --listen 127.0.0.1:0 --http 0", "--state=" + state);
        try (BufferedReader log = coordinator.errorReader(StandardCharsets.UTF_8)) {
            String url = log.lines()
                    .filter(line -> line.contains(ANNOUNCEMENT))
                    .map(line -> line.substring(line.indexOf(ANNOUNCEMENT) + ANNOUNCEMENT.length()))
                    .findFirst()
                    .orElseThrow(() -> new IOException("The coordinator did not start on " + state + "."));
            List<String> answers = new ArrayList<>();
            for (String last : SPANS) {
                long start = System.nanoTime();
                try (InputStream in =
                        URI.create(url + "api/history?last=" + last).toURL().openStream()) {
                    answers.add(new String(in.readAllBytes(), StandardCharsets.UTF_8));
                }
                row.add(since(start));
            }
            return Json.parse(answers.get(0));
        } finally {
            coordinator.destroy();
            coordinator.onExit().join();
        }
    }

    private static DoubleSummaryStatistics readEverySample(Path state) {
        DoubleSummaryStatistics all = new DoubleSummaryStatistics();
        try (RunReader reader = new RunReader(state.resolve("runs.db"))) {
            reader.blocks(
                    1,
                    finished -> Arrays.stream(Objects.requireNonNull(
                                    finished.block().headline().average()))
                            .forEach(all));
        }
        return all;
    }

    private static double since(long nanos) {
        return (System.nanoTime() - nanos) / 1e9;
    }
}
