package io.meanmesh.averaging.graph;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Looks for the spanning tree with the lowest {@link SpanningTree#extraRate()}: one with many leaves on a short
 * backbone. Starting from breadth-first trees at several roots, it moves subtrees to other neighbours while that lowers
 * the sum.
 */
public final class SpanningTreeSearch {
    /** Roughly how many edges may be looked at in all, which bounds the time on large graphs. */
    private static final long MAX_EDGE_VISITS = 200_000;

    /** The most times that the search goes through all nodes from one starting tree. */
    private static final int MAX_SWEEPS = 8;

    private final Graph graph;
    private final int[] parents;
    private final int[] sizes;
    private final double[] extraRates;

    private SpanningTreeSearch(Graph graph, SpanningTree tree, double[] extraRates) {
        this.graph = graph;
        this.extraRates = extraRates;
        parents = IntStream.range(0, graph.size()).map(tree::parent).toArray();
        sizes = IntStream.range(0, graph.size()).map(tree::subtreeSize).toArray();
    }

    /** A tree over which averaging takes few bits, rooted where no branch holds more than half of the nodes. */
    public static SpanningTree cheapest(Graph graph) {
        int nodes = graph.size();
        int hub = IntStream.range(0, nodes).reduce(0, (a, b) -> graph.degree(b) > graph.degree(a) ? b : a);
        if (graph.degree(hub) == nodes - 1) {
            return breadthFirst(graph, hub);
        }
        SpanningTree best =
                breadthFirst(graph, breadthFirst(graph, hub).rootedAtCentroid().root());
        double[] extraRates = new double[nodes + 1];
        Arrays.setAll(extraRates, size -> size % nodes == 0 ? 0 : SpanningTree.extraRate(size, nodes));
        int starts = (int) Math.min(
                nodes,
                MAX_EDGE_VISITS / (MAX_SWEEPS * graph.edgeCount())
                        + (graph.edgeCount() < MAX_EDGE_VISITS / MAX_SWEEPS ? 1 : 0));
        for (int start = 0; start < starts; start++) {
            SpanningTree first = start == 0 ? best : breadthFirst(graph, (int) ((long) start * nodes / starts));
            SpanningTree tree = new SpanningTreeSearch(graph, first.rootedAtCentroid(), extraRates).improved();
            if (tree.extraRate() < best.extraRate()) {
                best = tree;
            }
        }
        return best.rootedAtCentroid();
    }

    private static SpanningTree breadthFirst(Graph graph, int root) {
        int[] parents = new int[graph.size()];
        Arrays.fill(parents, -1);
        graph.breadthFirstSearch(root, parents, new int[graph.size()]);
        return new SpanningTree(parents);
    }

    private SpanningTree improved() {
        boolean moved = true;
        for (int sweep = 0; moved && sweep < MAX_SWEEPS; sweep++) {
            moved = false;
            for (int node = 0; node < parents.length; node++) {
                moved |= parents[node] != node && reattach(node);
            }
        }
        return new SpanningTree(parents);
    }

    /** Moves a node's subtree to the neighbour where it costs least. Returns whether its parent changed. */
    private boolean reattach(int node) {
        int old = parents[node];
        resizeAncestors(old, -sizes[node]);
        int best = old;
        double minCost = attachmentCost(old, node) - 1e-9;
        for (int i = 0; i < graph.degree(node); i++) {
            double cost = attachmentCost(graph.neighbour(node, i), node);
            if (cost < minCost) {
                minCost = cost;
                best = graph.neighbour(node, i);
            }
        }
        parents[node] = best;
        resizeAncestors(best, sizes[node]);
        return best != old;
    }

    /** What attaching a subtree adds on the path to the root; infinite if the parent lies inside that subtree. */
    private double attachmentCost(int parent, int child) {
        double cost = 0;
        for (int node = parent; parents[node] != node; node = parents[node]) {
            if (node == child) {
                return Double.POSITIVE_INFINITY;
            }
            cost += extraRates[Math.min(sizes[node] + sizes[child], parents.length)] - extraRates[sizes[node]];
        }
        return cost;
    }

    private void resizeAncestors(int parent, int change) {
        for (int node = parent; parents[node] != node; node = parents[node]) {
            sizes[node] += change;
        }
    }
}
