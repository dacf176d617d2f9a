package io.meanmesh.coordinator.store;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.console.json.Json;
import io.meanmesh.coordinator.journal.BlockJson;
import io.meanmesh.coordinator.report.Assets;
import io.meanmesh.coordinator.report.FinishedBlock;
import io.meanmesh.coordinator.report.Series;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Some runs as one page that needs no other file, server or network. */
public final class HtmlReport {
    private static final Pattern INCLUDE = Pattern.compile("@@([\\w.]+)@@");
    private static final int POINTS = 4000;
    private static final int EVENTS = 500;

    private HtmlReport() {}

    public static String of(RunReader store, List<Long> ids) {
        ArrayNode runs = Json.array();
        for (long id : ids) {
            ObjectNode run = store.run(id);
            store.lostNodes(id).forEach(run.putArray("lost")::add);
            Map<String, Series> averages = new HashMap<>();
            Map<String, Series> blocks = new HashMap<>();
            store.blocks(id, finished -> {
                for (FinishedBlock.Part part : finished.parts()) {
                    averages.computeIfAbsent(part.name(), key -> Series.whole(3, POINTS))
                            .addSamples(part);
                    blocks.computeIfAbsent(part.name(), key -> Series.whole(Series.BLOCK_COLUMNS, POINTS))
                            .addBlock(part);
                }
                run.set("current", finished.lastSample());
                run.put("last_members", finished.block().members().size());
                run.put("timed", finished.block().slot().intervalNanos() > 0);
            });
            for (JsonNode own : BlockJson.quantities(run)) {
                String name = own.path("quantity").asText();
                ObjectNode plots = (ObjectNode) own;
                plots.set(
                        "average",
                        averages.getOrDefault(name, Series.whole(3, 2)).toJson());
                plots.set(
                        "series",
                        blocks.getOrDefault(name, Series.whole(Series.BLOCK_COLUMNS, 2))
                                .toJson());
            }
            runs.add(run.set("events", store.events(id, EVENTS)));
        }
        // With no "<" in it, nothing in the data can end the script element that holds it.
        String data = Json.line(runs).replace("<", "\\u003c");
        return INCLUDE.matcher(Assets.find("report.html").orElseThrow())
                .replaceAll(name -> Matcher.quoteReplacement(
                        name.group(1).equals("data")
                                ? data
                                : Assets.find(name.group(1)).orElseThrow()));
    }
}
