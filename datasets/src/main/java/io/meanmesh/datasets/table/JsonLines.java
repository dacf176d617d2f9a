package io.meanmesh.datasets.table;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import io.meanmesh.hal.BadInputException;
import java.io.IOException;
import java.io.Reader;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/**
 * Converts JSON Lines, or a JSON array of objects, to tab-separated text, with a header above the first line. A nested
 * value's column is named by its path, as in {@code data.temperature}.
 */
final class JsonLines {
    private static final int MAX_COLUMNS = 100_000;

    private final String name;
    private final Map<String, Integer> columns = new LinkedHashMap<>();

    @FunctionalInterface
    private interface RowHandler {
        void take(int line, List<String> cells) throws IOException;
    }

    private JsonLines(String name) {
        this.name = name;
    }

    static boolean startsLike(String text) {
        return text.matches("(?s)(\\s*(#|//)[^\\n]*\\n)*\\s*(\\[\\s*)?\\{\\s*\".*");
    }

    static void write(String name, Supplier<Reader> json, Path text) throws IOException {
        JsonLines converter = new JsonLines(name);
        converter.read(json, (line, cells) -> {});
        try (Writer out = Files.newBufferedWriter(text)) {
            writeRow(List.copyOf(converter.columns.keySet()), out);
            int[] written = {0};
            converter.read(json, (line, cells) -> {
                out.write("\n".repeat(Math.max(0, line - written[0] - 1)));
                written[0] = Math.max(line, written[0] + 1);
                writeRow(cells, out);
            });
        }
    }

    private static void writeRow(List<String> cells, Writer out) throws IOException {
        out.write(cells.stream()
                .map(cell -> '"' + cell.replaceAll("[\\r\\n]", " ").replace("\"", "\"\"") + '"')
                .collect(Collectors.joining("\t", "", "\n")));
    }

    private void read(Supplier<Reader> json, RowHandler rows) throws IOException {
        try (JsonParser parser = JsonFactory.builder()
                .enable(
                        JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS,
                        JsonReadFeature.ALLOW_JAVA_COMMENTS,
                        JsonReadFeature.ALLOW_YAML_COMMENTS,
                        JsonReadFeature.ALLOW_TRAILING_COMMA)
                .build()
                .createParser(json.get())) {
            for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
                int line = parser.currentTokenLocation().getLineNr();
                if (token == JsonToken.START_OBJECT) {
                    List<String> cells = new ArrayList<>();
                    flatten(parser, "", cells);
                    rows.take(line, cells);
                } else if (token.isScalarValue()) {
                    throw new BadInputException(
                            name + ", line " + line + ": this is not a JSON object. Remove the line.");
                }
            }
        } catch (JacksonException e) {
            throw new BadInputException(
                    name
                            + (e.getLocation() == null
                                    ? ""
                                    : ", line " + e.getLocation().getLineNr())
                            + ": this is not valid JSON, or it is cut short. Mend or remove the line.",
                    e);
        }
    }

    private void flatten(JsonParser parser, String path, List<String> cells) throws IOException {
        if (parser.currentToken().isScalarValue()) {
            int column = columns.computeIfAbsent(path, key -> columns.size());
            if (column >= MAX_COLUMNS) {
                throw new BadInputException(name + " is one JSON document. Save it with an object on each line.");
            }
            cells.addAll(Collections.nCopies(Math.max(0, column + 1 - cells.size()), ""));
            cells.set(column, parser.getText());
            return;
        }
        for (int index = 1; !parser.nextToken().isStructEnd(); index++) {
            String key = "" + index;
            if (parser.currentToken() == JsonToken.FIELD_NAME) {
                key = parser.currentName();
                parser.nextToken();
            }
            flatten(parser, path.isEmpty() ? key : path + "." + key, cells);
        }
    }
}
