package io.meanmesh.averaging.theory;

import io.meanmesh.averaging.graph.Graph;
import java.util.stream.IntStream;

/** Tests for the shapes of network that some results need. */
public final class GraphShapes {
    private GraphShapes() {}

    public static boolean isTree(Graph graph) {
        return graph.edgeCount() == graph.size() - 1;
    }

    /** Whether some node is a neighbour of all the others. */
    public static boolean containsStar(Graph graph) {
        return IntStream.range(0, graph.size()).anyMatch(node -> graph.degree(node) == graph.size() - 1);
    }

    static boolean isStar(Graph graph) {
        return isTree(graph) && containsStar(graph);
    }

    static boolean isRing(Graph graph) {
        return IntStream.range(0, graph.size()).allMatch(node -> graph.degree(node) == 2);
    }
}
