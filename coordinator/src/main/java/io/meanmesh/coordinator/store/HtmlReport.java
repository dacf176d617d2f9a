package io.meanmesh.coordinator.store;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.console.json.Json;
import io.meanmesh.coordinator.history.Buckets;
import io.meanmesh.coordinator.history.Grid;
import io.meanmesh.coordinator.history.History;
import io.meanmesh.coordinator.history.Span;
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

    /** The charts and events are those of a span, and the figures those of the whole run. */
    public static String of(RunReader store, List<Long> ids, Span span) {
        store.summarise();
        ArrayNode runs = Json.array();
        ids.forEach(id -> runs.add(run(store, id, span)));
        // With no "<" in it, nothing in the data can end the script element that holds it.
        String data = Json.line(runs).replace("<", "\\u003c");
        return INCLUDE.matcher(Assets.find("report.html").orElseThrow())
                .replaceAll(name -> Matcher.quoteReplacement(
                        name.group(1).equals("data")
                                ? data
                                : Assets.find(name.group(1)).orElseThrow()));
    }

    private static ObjectNode run(RunReader store, long id, Span asked) {
        ObjectNode run = store.run(id);
        store.lostNodes(id).forEach(run.putArray("lost")::add);
        Map<String, Series> blocks = new HashMap<>();
        store.blocks(id, asked, true, finished -> {
            for (FinishedBlock.Part part : finished.parts()) {
                blocks.computeIfAbsent(part.name(), key -> Series.whole(Series.BLOCK_COLUMNS, POINTS))
                        .addBlock(part);
            }
            run.set("current", finished.lastSample());
            run.put("last_members", finished.block().members().size());
        });
        History history = store.history(id);
        History.Extent extent = history.extent();
        Span span = asked.within(extent.span());
        Grid grid = Grid.covering(span, POINTS, extent.spacing());
        Map<String, Buckets> averages = new HashMap<>();
        history.quantities().forEach(name -> averages.put(name, new Buckets(name, grid)));
        history.read(span, grid, averages);
        for (JsonNode own : BlockJson.quantities(run)) {
            String name = own.path("quantity").asText();
            ObjectNode plots = (ObjectNode) own;
            Buckets average = averages.getOrDefault(name, new Buckets(name, grid));
            plots.set("average", average.toJson(span, extent.spacing()).put("timed", extent.isTimed()));
            plots.set(
                    "series",
                    blocks.getOrDefault(name, Series.whole(Series.BLOCK_COLUMNS, 2))
                            .toJson());
        }
        ArrayNode events = run.putArray("events");
        history.events(asked, EVENTS).forEach(event -> events.add(event.toJson()));
        return run;
    }
}
