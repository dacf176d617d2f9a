package io.meanmesh.coordinator.dashboard;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.coordinator.run.RunSetup;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** The nodes and edges for the dashboard's map. */
final class NetworkJson {
    private static final int MAX_DRAWN_EDGES = 5000;
    private static final int MAX_DRAWN_COMPLETE_EDGES = 66;

    private NetworkJson() {}

    /**
     * The setup's nodes come first, in its order. A setup that is laid over those present lacks the others that are
     * known.
     */
    static void write(RunSetup setup, Set<String> known, Map<String, double[]> positions, ObjectNode json) {
        List<String> names = Stream.concat(setup.names().stream(), known.stream())
                .filter(name -> positions.isEmpty()
                        || positions.containsKey(name)
                        || setup.names().contains(name))
                .distinct()
                .toList();
        names.forEach(json.putArray("names")::add);
        if (positions.keySet().containsAll(names)) {
            ArrayNode places = json.putArray("places");
            names.forEach(name -> Arrays.stream(positions.get(name)).forEach(places.addArray()::add));
        }
        ArrayNode edges = json.put("complete", setup.graph().isComplete())
                .put("planned", setup.nodes())
                .putArray("edges");
        if (setup.graph().edgeCount() <= (setup.graph().isComplete() ? MAX_DRAWN_COMPLETE_EDGES : MAX_DRAWN_EDGES)) {
            setup.graph()
                    .edges()
                    .forEach(edge -> edges.addArray().add(edge.from()).add(edge.to()));
        }
    }
}
