package io.meanmesh.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Compares today's output with a release's. Fields and columns may be added; none may go or change. */
final class Outputs {
    private static final ObjectMapper JSON = new ObjectMapper();

    private Outputs() {}

    static JsonNode json(String text) throws IOException {
        return JSON.readTree(text);
    }

    /** An array, with an element for each line. */
    static JsonNode jsonLines(String text) throws IOException {
        return json("[" + String.join(",", text.lines().toList()) + "]");
    }

    /** The fixtures' cells hold no commas or quotes. */
    static List<String> column(String csv, String name) {
        List<List<String>> rows =
                csv.lines().map(line -> List.of(line.split(",", -1))).toList();
        assertThat(rows.get(0)).contains(name);
        int index = rows.get(0).indexOf(name);
        return rows.stream().skip(1).map(row -> row.get(index)).toList();
    }

    static void assertKeepsColumns(String today, String released) {
        for (String name : released.lines().findFirst().orElseThrow().split(",")) {
            assertThat(column(today, name)).as(name).isNotEmpty().isEqualTo(column(released, name));
        }
    }

    static void assertKeepsFields(JsonNode today, JsonNode released) {
        assertThat(released).as("What the release gave").isNotEmpty();
        List<String> differences = new ArrayList<>();
        compare("", today, released, differences);
        assertThat(differences).isEmpty();
    }

    private static void compare(String path, JsonNode today, JsonNode released, List<String> differences) {
        if (released.isObject() && today.isObject()) {
            for (Map.Entry<String, JsonNode> field : released.properties()) {
                compare(path + "/" + field.getKey(), today.path(field.getKey()), field.getValue(), differences);
            }
        } else if (released.isArray() && today.isArray() && released.size() == today.size()) {
            for (int i = 0; i < released.size(); i++) {
                compare(path + "/" + i, today.get(i), released.get(i), differences);
            }
        } else if (!released.equals(today)) {
            differences.add(path + " was " + released + ", and is " + (today.isMissingNode() ? "missing" : today));
        }
    }
}
