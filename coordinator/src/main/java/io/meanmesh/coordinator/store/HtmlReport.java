package io.meanmesh.coordinator.store;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.console.json.Json;
import io.meanmesh.coordinator.report.Assets;
import io.meanmesh.coordinator.report.Series;
import java.util.List;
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
            Series average = Series.whole(3, POINTS);
            Series blocks = Series.whole(Series.BLOCK_COLUMNS, POINTS);
            store.blocks(id, finished -> {
                average.addSamples(finished);
                blocks.addBlock(finished);
                run.set("current", finished.lastSample());
                run.put("timed", finished.block().slot().intervalNanos() > 0);
            });
            run.set("average", average.toJson());
            run.set("series", blocks.toJson());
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
