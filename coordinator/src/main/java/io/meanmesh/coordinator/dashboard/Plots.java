package io.meanmesh.coordinator.dashboard;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.coordinator.journal.BlockJson;
import io.meanmesh.coordinator.report.FinishedBlock;
import io.meanmesh.coordinator.report.Series;
import java.util.HashMap;
import java.util.Map;

/** The figures of the latest blocks, for each quantity, as the dashboard plots them. */
final class Plots {
    private static final int PLOTTED_BLOCKS = 120;

    private final Map<String, Series> plots = new HashMap<>();

    /** Takes a block that has been stored. */
    void add(FinishedBlock finished) {
        finished.parts().forEach(part -> plot(part.name()).addBlock(part));
    }

    /** Adds each quantity's series to a run's report. */
    void write(ObjectNode report) {
        write(report.path("quantity").asText(), report);
        report.path(BlockJson.QUANTITIES)
                .forEach(own -> write(own.path("quantity").asText(), (ObjectNode) own));
    }

    private void write(String quantity, ObjectNode json) {
        json.set("series", plot(quantity).toJson());
    }

    private Series plot(String quantity) {
        return plots.computeIfAbsent(quantity, name -> Series.recent(Series.BLOCK_COLUMNS, PLOTTED_BLOCKS));
    }
}
