package io.meanmesh.coordinator.dashboard;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.coordinator.run.RunSetup;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The nodes and edges for the dashboard's map. */
final class NetworkJson {
    private static final int MAX_DRAWN_EDGES = 5000;
    private static final int MAX_DRAWN_COMPLETE_EDGES = 66;

    private NetworkJson() {}

    /**
     * The setup's nodes come first, in its order. A setup that is laid over those present lacks the others that are
     * known. Radios find their own links, so they have no edges here, and are shown as soon as they join.
     *
     * @param setup null before the first block
     */
    static void write(@Nullable RunSetup setup, NodeTable known, Map<String, double[]> positions, ObjectNode json) {
        if (setup == null && !known.hasRadios()) {
            return;
        }
        List<String> planned = setup == null ? List.of() : setup.names();
        List<String> names = Stream.concat(planned.stream(), known.names().stream())
                .filter(name -> positions.isEmpty() || positions.containsKey(name) || planned.contains(name))
                .distinct()
                .toList();
        names.forEach(json.putArray("names")::add);
        if (positions.keySet().containsAll(names)) {
            ArrayNode places = json.putArray("places");
            names.forEach(name -> Arrays.stream(positions.get(name)).forEach(places.addArray()::add));
        }
        Graph graph = setup == null || known.hasRadios() ? null : setup.graph();
        ArrayNode edges = json.put("complete", graph != null && graph.isComplete())
                .put("planned", planned.size())
                .putArray("edges");
        if (graph != null && graph.edgeCount() <= (graph.isComplete() ? MAX_DRAWN_COMPLETE_EDGES : MAX_DRAWN_EDGES)) {
            graph.edges().forEach(edge -> edges.addArray().add(edge.from()).add(edge.to()));
        }
    }
}
