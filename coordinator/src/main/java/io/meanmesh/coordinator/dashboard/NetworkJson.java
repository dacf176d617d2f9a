package io.meanmesh.coordinator.dashboard;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.coordinator.run.RunPlan;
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
     * The plan's nodes come first, in its order. A plan that is laid over those present lacks the others that are
     * known.
     */
    static void write(RunPlan plan, Set<String> known, Map<String, double[]> positions, ObjectNode json) {
        List<String> names = Stream.concat(plan.names().stream(), known.stream())
                .filter(name -> positions.isEmpty()
                        || positions.containsKey(name)
                        || plan.names().contains(name))
                .distinct()
                .toList();
        names.forEach(json.putArray("names")::add);
        if (positions.keySet().containsAll(names)) {
            ArrayNode places = json.putArray("places");
            names.forEach(name -> Arrays.stream(positions.get(name)).forEach(places.addArray()::add));
        }
        ArrayNode edges = json.put("complete", plan.graph().isComplete())
                .put("planned", plan.nodes())
                .putArray("edges");
        if (plan.graph().edgeCount() <= (plan.graph().isComplete() ? MAX_DRAWN_COMPLETE_EDGES : MAX_DRAWN_EDGES)) {
            plan.graph()
                    .edges()
                    .forEach(edge -> edges.addArray().add(edge.from()).add(edge.to()));
        }
    }
}
