package io.meanmesh.console.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.util.JsonGeneratorDelegate;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectWriter;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The one way to write JSON: build a tree from {@link #object} or {@link #document}, and hand it to {@link #line} or
 * {@link #print}. JSON has no NaN or infinity, so both write those as null.
 */
public final class Json {
    /** The version of every command's JSON. Fields may be added within a version. */
    public static final int FORMAT = 1;

    /** Making a mapper takes a tenth of a second, which a command that writes no JSON is spared. */
    private static final class Mappers {
        static final JsonMapper MAPPER = new JsonMapper(JsonFactory.builder()
                .disable(StreamWriteFeature.AUTO_CLOSE_TARGET)
                .addDecorator((factory, generator) -> new FiniteNumbers(generator))
                .build());

        /** Lines are mostly numbers, and Java 17's own way of writing a double is slow. */
        static final ObjectWriter COMPACT = MAPPER.writer().with(StreamWriteFeature.USE_FAST_DOUBLE_WRITER);
    }

    private Json() {}

    public static ObjectNode object() {
        return JsonNodeFactory.instance.objectNode();
    }

    public static ArrayNode array() {
        return JsonNodeFactory.instance.arrayNode();
    }

    /** A top-level object, which starts with its {@code "format"}. */
    public static ObjectNode document() {
        return object().put("format", FORMAT);
    }

    /** A list of texts or numbers as an array, or a map of them as an object. */
    public static JsonNode of(Object value) {
        return Mappers.MAPPER.valueToTree(value);
    }

    /** An array that makes each element only as it is written, so that a long report needs no copy in memory. */
    public static <T> JsonNode lazyArray(List<T> items, Function<T, JsonNode> element) {
        Iterable<JsonNode> elements = () -> items.stream().map(element).iterator();
        return JsonNodeFactory.instance.pojoNode(elements);
    }

    /** Null for NaN and infinity, for a tree that is read again before it is written. */
    public static @Nullable Double finite(double value) {
        return Double.isFinite(value) ? value : null;
    }

    /** On one line, with no line end: for files of lines, streams and messages. */
    public static String line(JsonNode json) {
        try {
            return Mappers.COMPACT.writeValueAsString(json);
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Indented, with a line end: a command's result. */
    public static void print(JsonNode json, PrintWriter out) {
        try {
            Mappers.MAPPER.writerWithDefaultPrettyPrinter().writeValue(out, json);
        } catch (IOException e) {
            throw new UncheckedIOException("Cannot write the result: " + e.getMessage(), e);
        }
        out.println();
    }

    public static JsonNode parse(String text) throws JsonProcessingException {
        return Mappers.MAPPER.readTree(text);
    }

    private static final class FiniteNumbers extends JsonGeneratorDelegate {
        FiniteNumbers(JsonGenerator generator) {
            super(generator);
        }

        @Override
        public void writeNumber(double value) throws IOException {
            if (Double.isFinite(value)) {
                super.writeNumber(value);
            } else {
                writeNull();
            }
        }
    }
}
