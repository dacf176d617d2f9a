package io.meanmesh.averaging.schedule;

import io.meanmesh.averaging.graph.Edge;
import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.graph.SpanningTree;
import io.meanmesh.averaging.graph.SpanningTreeSearch;
import io.meanmesh.averaging.signal.SplitMix;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** Schedules that pick many disjoint edges at once, so that no node is passed over by chance. */
public final class Matchings {
    /** A node with more neighbours looks at this many random ones, which bounds the time on dense graphs. */
    private static final int MAX_CANDIDATES_PER_NODE = 64;

    /**
     * Greedy leaves out gaps under this share of the mean gap, in which each gap is weighted by its size. A higher
     * share saves bits, and takes more waves.
     */
    private static final double MIN_GAP_RATIO = 0.7;

    /** Random draws before a scan. With half of the neighbours free, they all fail once in 256 times. */
    private static final int RANDOM_DRAWS = 8;

    private record Candidate(Edge edge, double gap) {}

    private Matchings() {}

    /** A random matching, to which no edge can be added. */
    static List<Edge> random(Graph graph, SplitMix random, int maxEdges) {
        int[] order = IntStream.range(0, graph.size()).toArray();
        BitSet taken = new BitSet();
        List<Edge> edges = new ArrayList<>();
        for (int i = 0; i < order.length && edges.size() < maxEdges; i++) {
            int pick = i + random.nextInt(order.length - i);
            int node = order[pick];
            order[pick] = order[i];
            int partner = taken.get(node) ? -1 : freeNeighbour(graph, node, taken, random);
            if (partner >= 0) {
                taken.set(node);
                taken.set(partner);
                edges.add(new Edge(node, partner));
            }
        }
        return edges;
    }

    /** A neighbour that is not taken, found by a few random draws and then a scan; −1 if there is none. */
    private static int freeNeighbour(Graph graph, int node, BitSet taken, SplitMix random) {
        int degree = graph.degree(node);
        int index = 0;
        for (int tries = -RANDOM_DRAWS; tries < degree; tries++) {
            index = tries < 0 ? random.nextInt(degree) : (index + 1) % degree;
            if (!taken.get(graph.neighbour(node, index))) {
                return graph.neighbour(node, index);
            }
        }
        return -1;
    }

    /** The disjoint pairs whose estimates differ most. Pairs with small gaps are left out, as not worth their bits. */
    static List<Edge> greedy(Graph graph, SplitMix random, int maxEdges, Schedule.Gaps gaps) {
        List<Candidate> candidates = new ArrayList<>();
        for (int node = 0; node < graph.size(); node++) {
            int degree = graph.degree(node);
            boolean all = degree <= MAX_CANDIDATES_PER_NODE;
            for (int i = 0; i < Math.min(degree, MAX_CANDIDATES_PER_NODE); i++) {
                int other = graph.neighbour(node, all ? i : random.nextInt(degree));
                if (!all || other > node || graph.degree(other) > MAX_CANDIDATES_PER_NODE) {
                    candidates.add(new Candidate(new Edge(node, other), gaps.between(node, other)));
                }
            }
        }
        double sum = candidates.stream().mapToDouble(Candidate::gap).sum();
        double minGap = MIN_GAP_RATIO
                * candidates.stream()
                        .mapToDouble(c -> c.gap() * (c.gap() / sum))
                        .sum();
        candidates.sort(Comparator.comparingDouble(candidate -> -candidate.gap()));
        BitSet taken = new BitSet();
        List<Edge> edges = new ArrayList<>();
        for (Candidate candidate : candidates) {
            Edge edge = candidate.edge();
            if (!edges.isEmpty() && (edges.size() == maxEdges || candidate.gap() < minGap)) {
                break;
            }
            if (!taken.get(edge.from()) && !taken.get(edge.to())) {
                taken.set(edge.from());
                taken.set(edge.to());
                edges.add(edge);
            }
        }
        return edges;
    }

    /** A sparse, connected part of a graph: some random matchings, and what else it takes to join their parts. */
    public static Graph overlay(Graph graph, int matchings, long seed) {
        SplitMix random = new SplitMix(SplitMix.derive(seed, 'o'));
        List<Edge> edges = new ArrayList<>();
        for (int i = 0; i < matchings; i++) {
            edges.addAll(random(graph, random, graph.size()));
        }
        int[] components = IntStream.range(0, graph.size()).toArray();
        edges.forEach(edge -> components[findRoot(components, edge.from())] = findRoot(components, edge.to()));
        SpanningTree tree = SpanningTreeSearch.cheapest(graph);
        for (int node = 0; node < graph.size(); node++) {
            if (findRoot(components, node) != findRoot(components, tree.parent(node))) {
                components[findRoot(components, node)] = findRoot(components, tree.parent(node));
                edges.add(new Edge(node, tree.parent(node)));
            }
        }
        return Graph.of(graph.size(), edges);
    }

    /** The representative of a node's component, in a union-find forest with path halving. */
    private static int findRoot(int[] components, int node) {
        int at = node;
        while (components[at] != at) {
            components[at] = components[components[at]];
            at = components[at];
        }
        return at;
    }
}
