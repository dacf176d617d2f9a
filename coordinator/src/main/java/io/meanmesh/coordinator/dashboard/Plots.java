package io.meanmesh.coordinator.dashboard;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.coordinator.journal.BlockJson;
import io.meanmesh.coordinator.report.FinishedBlock;
import io.meanmesh.coordinator.report.Series;
import java.util.HashMap;
import java.util.Map;

/** The series of the dashboard's charts, for each quantity. */
final class Plots {
    private static final int MAX_POINTS = 1440;
    private static final int PLOTTED_BLOCKS = 120;

    private final Map<String, Plot> plots = new HashMap<>();

    private record Plot(Series recent, Series whole, Series blocks) {}

    /** Takes a block that has been stored. */
    void add(FinishedBlock finished) {
        for (FinishedBlock.Part part : finished.parts()) {
            Plot plot = plot(part.name());
            plot.whole().addSamples(part);
            plot.blocks().addBlock(part);
        }
    }

    void addCurrent(FinishedBlock current) {
        current.parts().forEach(part -> plot(part.name()).recent().addSamples(part));
    }

    /** Adds each quantity's series to a run's report. */
    void write(ObjectNode report) {
        write(report.path("quantity").asText(), report);
        report.path(BlockJson.QUANTITIES)
                .forEach(own -> write(own.path("quantity").asText(), (ObjectNode) own));
    }

    private void write(String quantity, ObjectNode json) {
        // The page asks for the history instead of these two, but a program may rely on them.
        json.set("recent", plot(quantity).recent().toJson());
        json.set("whole", plot(quantity).whole().toJson());
        json.set("series", plot(quantity).blocks().toJson());
    }

    private Plot plot(String quantity) {
        return plots.computeIfAbsent(
                quantity,
                name -> new Plot(
                        Series.recent(3, MAX_POINTS),
                        Series.whole(3, MAX_POINTS),
                        Series.recent(Series.BLOCK_COLUMNS, PLOTTED_BLOCKS)));
    }
}
