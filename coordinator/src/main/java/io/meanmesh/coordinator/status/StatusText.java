package io.meanmesh.coordinator.status;

import com.fasterxml.jackson.databind.JsonNode;
import io.meanmesh.console.output.NumberFormats;
import io.meanmesh.console.output.TextTable;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A coordinator's answer to {@code /api/status}, as text: the top line, the averages and the nodes. */
public final class StatusText {
    /** Enough for any sensor, and few enough to hide the rounding of doubles. */
    private static final MathContext DIGITS = new MathContext(7);

    private StatusText() {}

    public static void print(JsonNode summary, PrintWriter out) {
        long others = summary.at("/status/other_problems").asLong();
        TextTable.print(
                List.of(List.of(summary.at("/status/text").asText()
                        + (others == 0 ? "" : " (And " + NumberFormats.count(others, "other problem") + ".)"))),
                out);
        table(
                List.of("Quantity", "Average", "RMSE", "Contributors", "Age"),
                summary.path("averages").valueStream().toList(),
                StatusText::average,
                out);
        table(
                List.of("Node", "State", "Problem"),
                summary.path("nodes")
                        .valueStream()
                        .sorted(Comparator.comparing(node -> node.path("name").asText()))
                        .toList(),
                StatusText::node,
                out);
    }

    private static void table(
            List<String> header, List<JsonNode> items, Function<JsonNode, List<String>> row, PrintWriter out) {
        if (!items.isEmpty()) {
            out.println();
            TextTable.print(
                    Stream.concat(Stream.of(header), items.stream().map(row)).toList(), out);
        }
    }

    private static List<String> average(JsonNode average) {
        String value = average.hasNonNull("value")
                ? (new BigDecimal(average.path("value").asDouble(), DIGITS)
                                                .stripTrailingZeros()
                                                .toPlainString() + " "
                                        + average.path("unit").asText())
                                .strip()
                        + (average.hasNonNull("node")
                                ? " at " + average.path("node").asText()
                                : "")
                : "none";
        return List.of(
                average.path("quantity").asText("average"),
                value,
                average.hasNonNull("rmse")
                        ? NumberFormats.of(average.path("rmse").asDouble())
                        : "",
                average.path("contributors").asText(),
                NumberFormats.seconds(average.path("age_seconds").asDouble()));
    }

    private static List<String> node(JsonNode node) {
        String name = node.path("name").asText()
                + (node.has("zone") ? " (" + node.path("zone").asText() + ")" : "");
        String state = node.path("state").asText();
        if (node.path("maintenance").asBoolean()) {
            return List.of(name, state + ", in maintenance", "");
        }
        Stream<String> own = Stream.of(
                switch (state) {
                    case "up" -> node.path("problem").asText();
                    case "cut off" -> "The other nodes cannot reach it.";
                    default -> "There is no contact with it.";
                });
        return List.of(
                name,
                state,
                Stream.concat(
                                own,
                                node.path("warnings")
                                        .valueStream()
                                        .map(warning -> warning.path("text").asText()))
                        .filter(text -> !text.isEmpty())
                        .collect(Collectors.joining(" ")));
    }
}
