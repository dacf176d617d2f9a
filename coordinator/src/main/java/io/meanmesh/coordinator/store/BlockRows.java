package io.meanmesh.coordinator.store;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.console.json.Json;
import io.meanmesh.coordinator.history.Span;
import io.meanmesh.coordinator.journal.BlockJson;
import io.meanmesh.coordinator.report.FinishedBlock;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Makes blocks of their rows.
 *
 * @param wanted the quantities whose samples are read. The others come with no average.
 */
record BlockRows(Database database, Predicate<String> wanted) {
    /** Streams the blocks that a clause on their table selects. */
    void select(String clause, Consumer<FinishedBlock> reader, Object... values) {
        database.query(
                "SELECT figures, average, times, id FROM blocks " + clause, row -> reader.accept(block(row)), values);
    }

    /** Streams a run's blocks that reach into a span, in order. */
    void select(long run, Span span, Consumer<FinishedBlock> reader) {
        if (!span.isEmpty()) {
            select(
                    "WHERE id IN (SELECT block FROM block_times WHERE run = ? AND last >= ? AND first < ?) ORDER BY id",
                    reader,
                    run,
                    span.from(),
                    span.to());
        }
    }

    private FinishedBlock block(ResultSet row) throws SQLException, IOException {
        JsonNode json = Json.parse(row.getString(1));
        List<JsonNode> parts = BlockJson.quantities(json);
        for (int i = 0; i < parts.size(); i++) {
            JsonNode part = parts.get(i);
            String quantity = part.path("quantity").asText();
            if (!wanted.test(quantity)) {
                continue;
            }
            if (i == 0) {
                putAverage(part, row.getBytes(2));
            } else {
                database.query(
                        "SELECT average FROM later_averages WHERE block = ? AND quantity = ?",
                        later -> putAverage(part, later.getBytes(1)),
                        row.getLong(4),
                        quantity);
            }
        }
        String times = row.getString(3);
        return new FinishedBlock(
                BlockJson.read(json),
                parts.stream().map(part -> BlockJson.accuracy(part, "")).toList(),
                Map.of(),
                times == null
                        ? List.of()
                        : Json.parse(times).valueStream().map(JsonNode::asText).toList());
    }

    private static void putAverage(JsonNode part, byte @Nullable [] average) {
        if (average != null) {
            ArrayNode values = ((ObjectNode) part).putArray("average");
            for (ByteBuffer bytes = ByteBuffer.wrap(average); bytes.hasRemaining(); ) {
                values.add(bytes.getDouble());
            }
        }
    }
}
