package io.meanmesh.datasets.table;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import io.meanmesh.hal.BadInputException;
import java.io.IOException;
import java.io.Reader;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;

/** JSON Lines, or a JSON array of objects. A nested value's column is its path, as in {@code data.temperature}. */
final class JsonLines implements KeyedRows {
    private static final int MAX_COLUMNS = 100_000;

    private final String name;
    private final Supplier<Reader> json;
    private final Set<String> columns = new HashSet<>();

    JsonLines(String name, Supplier<Reader> json) {
        this.name = name;
        this.json = json;
    }

    static boolean startsLike(String text) {
        return text.matches("(?s)(\\s*(#|//)[^\\n]*\\n)*\\s*(\\[\\s*)?\\{\\s*\".*");
    }

    @Override
    public void read(Handler rows) throws IOException {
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
                    Map<String, String> cells = new LinkedHashMap<>();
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

    private void flatten(JsonParser parser, String path, Map<String, String> cells) throws IOException {
        if (parser.currentToken().isScalarValue()) {
            if (columns.add(path) && columns.size() > MAX_COLUMNS) {
                throw new BadInputException(name + " is one JSON document. Save it with an object on each line.");
            }
            cells.put(path, parser.getText());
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
