package io.meanmesh.averaging.graph;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A spanning tree with many leaves. On a radio only the other nodes pass the average down, each with one packet for all
 * its children. It grows greedily, as in Guha and Khuller (1998), but prefers to stay flat.
 */
public final class LeafyTree {
    /** A level of depth counts for as much as this share of a node that is reached. It mostly breaks ties. */
    private static final double DEPTH_COST = 0.15;

    private LeafyTree() {}

    public static Graph of(Graph graph, int root) {
        int[] depths = new int[graph.size()];
        Arrays.fill(depths, -1);
        depths[root] = 0;
        List<Edge> edges = new ArrayList<>();
        while (edges.size() < graph.size() - 1) {
            int parent = best(graph, depths);
            for (int i = 0; i < graph.degree(parent); i++) {
                int child = graph.neighbour(parent, i);
                if (depths[child] < 0) {
                    depths[child] = depths[parent] + 1;
                    edges.add(new Edge(parent, child));
                }
            }
        }
        return Graph.of(graph.size(), edges);
    }

    /** The node of the tree that it is best to give all its neighbours outside it for children. */
    private static int best(Graph graph, int[] depths) {
        int best = -1;
        double bestScore = Double.NEGATIVE_INFINITY;
        for (int node = 0; node < graph.size(); node++) {
            int reached = 0;
            for (int i = 0; depths[node] >= 0 && i < graph.degree(node); i++) {
                reached += depths[graph.neighbour(node, i)] < 0 ? 1 : 0;
            }
            double score = reached - DEPTH_COST * depths[node];
            if (reached > 0 && score > bestScore) {
                best = node;
                bestScore = score;
            }
        }
        return best;
    }
}
