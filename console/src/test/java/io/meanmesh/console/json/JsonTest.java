package io.meanmesh.console.json;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

class JsonTest {
    @Test
    void numbersThatJsonLacksAreWrittenAsNull() {
        ObjectNode json = Json.object()
                .put("a", Double.NaN)
                .put("b", Double.NEGATIVE_INFINITY)
                .put("c", 0.5);
        assertThat(Json.line(json)).isEqualTo("{\"a\":null,\"b\":null,\"c\":0.5}");
    }

    @Test
    void aLazyArrayPrintsLikeAnOrdinaryOne() {
        Function<Double, JsonNode> element = value -> Json.object().put("value", value);
        ObjectNode lazy = Json.document().set("items", Json.lazyArray(List.of(1.5, Double.NaN), element));
        ObjectNode plain = Json.document();
        plain.putArray("items").add(element.apply(1.5)).add(Json.object().putNull("value"));
        StringWriter text = new StringWriter();
        Json.print(lazy, new PrintWriter(text, true));
        assertThat(text.toString().strip()).isEqualTo(plain.toPrettyString());
    }
}
