package io.meanmesh.console.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteFeature;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Writes one JSON object as a stream, so that a long report needs no copy in memory. */
public final class JsonWriter {
    /** The version of every command's JSON. Fields may be added within a version. */
    public static final int FORMAT = 1;

    private final JsonGenerator generator;

    @FunctionalInterface
    private interface Writing {
        void run() throws IOException;
    }

    private JsonWriter(JsonGenerator generator) {
        this.generator = generator;
    }

    public static void print(PrintWriter out, Consumer<JsonWriter> fields) {
        JsonFactory factory = JsonFactory.builder()
                .disable(StreamWriteFeature.AUTO_CLOSE_TARGET)
                .build();
        unchecked(() -> {
            try (JsonGenerator generator = factory.createGenerator(out).useDefaultPrettyPrinter()) {
                new JsonWriter(generator).object(json -> fields.accept(json.field("format", FORMAT)));
            }
        });
        out.println();
    }

    /** A string, boolean or number. Null, NaN and empty optionals become null. */
    public JsonWriter field(String name, @Nullable Object value) {
        Object plain = value instanceof OptionalDouble optional ? (Object) optional.orElse(Double.NaN) : value;
        unchecked(() -> generator.writeObjectField(
                name, plain instanceof Double number && !Double.isFinite(number) ? null : plain));
        return this;
    }

    public JsonWriter object(String name, Consumer<JsonWriter> fields) {
        unchecked(() -> generator.writeFieldName(name));
        return object(fields);
    }

    public <T> JsonWriter objects(String name, List<T> items, BiConsumer<JsonWriter, T> fields) {
        unchecked(() -> generator.writeArrayFieldStart(name));
        items.forEach(item -> object(json -> fields.accept(json, item)));
        unchecked(generator::writeEndArray);
        return this;
    }

    public JsonWriter strings(String name, List<String> items) {
        unchecked(() -> {
            generator.writeFieldName(name);
            generator.writeArray(items.toArray(String[]::new), 0, items.size());
        });
        return this;
    }

    private JsonWriter object(Consumer<JsonWriter> fields) {
        unchecked(generator::writeStartObject);
        fields.accept(this);
        unchecked(generator::writeEndObject);
        return this;
    }

    private static void unchecked(Writing writing) {
        try {
            writing.run();
        } catch (IOException e) {
            throw new UncheckedIOException("Cannot write the result: " + e.getMessage(), e);
        }
    }
}
