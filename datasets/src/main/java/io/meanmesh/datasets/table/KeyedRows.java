package io.meanmesh.datasets.table;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** A format in which each row names its own columns. It is converted to tab-separated text. */
@FunctionalInterface
interface KeyedRows {
    /** Takes a row's cells, by their columns' names. */
    @FunctionalInterface
    interface Handler {
        void take(int line, Map<String, String> cells) throws IOException;
    }

    /** Goes through all the rows, from the first. */
    void read(Handler rows) throws IOException;

    /** Writes a header, and below it each row on the line that it had. */
    default void writeTable(Path text) throws IOException {
        Set<String> columns = new LinkedHashSet<>();
        read((line, cells) -> columns.addAll(cells.keySet()));
        try (Writer out = Files.newBufferedWriter(text)) {
            writeRow(columns, out);
            int[] written = {0};
            read((line, cells) -> {
                out.write("\n".repeat(Math.max(0, line - written[0] - 1)));
                written[0] = Math.max(line, written[0] + 1);
                writeRow(
                        columns.stream()
                                .map(column -> cells.getOrDefault(column, ""))
                                .toList(),
                        out);
            });
        }
    }

    private static void writeRow(Collection<String> cells, Writer out) throws IOException {
        out.write(cells.stream()
                .map(cell -> '"' + cell.replace('\r', ' ').replace('\n', ' ').replace("\"", "\"\"") + '"')
                .collect(Collectors.joining("\t", "", "\n")));
    }
}
