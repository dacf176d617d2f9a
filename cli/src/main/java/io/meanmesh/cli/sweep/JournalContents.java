package io.meanmesh.cli.sweep;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.DoubleNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.console.Version;
import io.meanmesh.hal.BadInputException;
import io.meanmesh.transport.host.FileErrors;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The contents of one journal file, and its format: a JSON object on each line, as docs/reference/sweep.md describes.
 *
 * @param settings what all its runs have in common; empty if the file was cut short in its first line
 * @param request the latest request, if there is one
 * @param length the file's length in bytes, without an incomplete last line
 */
record JournalContents(
        Path file, Map<String, String> settings, @Nullable Request request, List<RunResult> runs, int length) {
    static final int FORMAT = 1;

    private static final String KIND = "meanmesh sweep";
    private static final String HEADER_PREFIX = "{\"journal\":\"" + KIND + "\"";

    // The components of the stored records are the format's keys: changing a key needs a new FORMAT. Lines are written
    // with this mapper too, because the format has NaN as "NaN", where Json.line would write null.
    private static final ObjectMapper MAPPER = JsonMapper.builder()
            .propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
            .enable(DeserializationFeature.FAIL_ON_MISSING_CREATOR_PROPERTIES)
            .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
            .build();

    private static final JsonNode NO_FIELD = MAPPER.valueToTree(FieldSettings.NONE);

    /** The first line. */
    record Header(String journal, int format, Map<String, String> settings) {
        Header(Map<String, String> settings) {
            this(KIND, FORMAT, settings);
        }
    }

    /** The line that records which runs a command was asked to do. */
    record Request(ParameterGrid grid, Shard shard) {}

    /** The journals in a folder, by name. */
    static List<Path> files(Path folder) {
        try (Stream<Path> files = Files.list(folder)) {
            return files.filter(file -> file.getFileName().toString().matches("journal.*\\.jsonl"))
                    .sorted()
                    .toList();
        } catch (IOException e) {
            throw new BadInputException(
                    "Cannot read " + folder + ": "
                            + (Files.isRegularFile(folder) ? "it is not a folder." : FileErrors.describe(e)),
                    e);
        }
    }

    static JournalContents read(Path file) {
        try {
            return parse(file, Files.readAllBytes(file));
        } catch (IOException e) {
            throw new BadInputException("Cannot read " + file + ": " + FileErrors.describe(e), e);
        }
    }

    static JournalContents parse(Path file, byte[] bytes) {
        String start = new String(bytes, 0, Math.min(bytes.length, HEADER_PREFIX.length()), StandardCharsets.UTF_8);
        if (!HEADER_PREFIX.startsWith(start)) {
            throw new BadInputException(file + " is not a sweep's journal. Move it, or use another folder.");
        }
        int length = bytes.length;
        while (length > 0 && bytes[length - 1] != '\n') {
            length--;
        }
        List<String> lines =
                new String(bytes, 0, length, StandardCharsets.UTF_8).lines().toList();
        Map<String, String> settings = Map.of();
        Request request = null;
        List<RunResult> runs = new ArrayList<>();
        for (int line = 0; line < lines.size(); line++) {
            try {
                JsonNode entry = MAPPER.readTree(lines.get(line));
                if (line == 0) {
                    checkFormat(file, entry.path("format"));
                    settings = convert(entry, Header.class).settings();
                } else if (entry.has("grid")) {
                    request = convert(entry, Request.class);
                } else {
                    runs.add(convert(entry, RunResult.class));
                }
            } catch (IOException e) {
                throw new BadInputException(
                        file + ", line " + (line + 1) + ": the journal is damaged. Delete "
                                + (line == 0 ? "the file" : "that line") + ", and sweep again.",
                        e);
            }
        }
        return new JournalContents(file, settings, request, runs, length);
    }

    /** Encodes a header, a request or a run's result as one line, with its line end. */
    static byte[] encode(Record entry) throws JsonProcessingException {
        return (MAPPER.writeValueAsString(entry) + "\n").getBytes(StandardCharsets.UTF_8);
    }

    /**
     * Refuses this journal if its settings differ from those wanted, because the runs would not be comparable. Its
     * version may be an earlier one.
     *
     * @param wantedBy the other sweep or journal, as the message names it
     */
    void checkSettings(Map<String, String> wanted, String wantedBy) {
        if (settings.isEmpty()) {
            return;
        }
        if (Version.isLater(version(), Version.number())) {
            throw new BadInputException(file + " is from " + version() + ", and this is " + Version.number()
                    + ". Upgrade this one, or use another folder.");
        }
        TreeSet<String> names = new TreeSet<>(settings.keySet());
        names.addAll(wanted.keySet());
        names.remove(Scenario.VERSION);
        List<String> differences = new ArrayList<>();
        for (String name : names) {
            String stored = settings.getOrDefault(name, "not given");
            String requested = wanted.getOrDefault(name, "not given");
            if (!stored.equals(requested)) {
                differences.add(
                        stored.startsWith("sha256:") && requested.startsWith("sha256:")
                                ? "the file of " + name + " has other contents"
                                : name + " is " + describe(stored) + " there, but " + describe(requested) + " in "
                                        + wantedBy);
            }
        }
        if (!differences.isEmpty()) {
            throw new BadInputException(file + " belongs to another sweep: " + String.join("; ", differences)
                    + ". Give each sweep its own --output folder.");
        }
    }

    /** The program that began this journal, such as "meanmesh 0.1.0"; empty if it has no first line. */
    String version() {
        return settings.getOrDefault(Scenario.VERSION, "");
    }

    private static String describe(String setting) {
        return setting.startsWith("sha256:") ? "a file" : setting;
    }

    private static void checkFormat(Path file, JsonNode format) {
        if (format.asInt() != FORMAT) {
            throw new BadInputException(file + " has format " + format + ", but this meanmesh reads format " + FORMAT
                    + ". Use the version that wrote it, or another folder.");
        }
    }

    private static <T> T convert(JsonNode entry, Class<T> type) throws IOException {
        if (!entry.isObject() || hasNull(entry)) {
            throw new IOException("A value is missing.");
        }
        // Earlier releases lack these keys.
        for (JsonNode point : entry.findParents("side_info")) {
            ((ObjectNode) point).putIfAbsent("max_error", BooleanNode.FALSE);
            ((ObjectNode) point).putIfAbsent("field", NO_FIELD);
        }
        if (type == RunResult.class) {
            RunResult.LATER_KEYS.forEach(key -> ((ObjectNode) entry).putIfAbsent(key, DoubleNode.valueOf(Double.NaN)));
        }
        return MAPPER.treeToValue(entry, type);
    }

    /** Whether a required value is null. The scenario is not checked, because its topology may be null. */
    private static boolean hasNull(JsonNode node) {
        return node.isNull() || (!node.has("topology") && node.valueStream().anyMatch(JournalContents::hasNull));
    }
}
