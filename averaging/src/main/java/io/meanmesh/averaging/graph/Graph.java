package io.meanmesh.averaging.graph;

import io.meanmesh.averaging.BadSettingException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A connected, undirected graph on the nodes 0 to size − 1. A complete one takes no memory. */
public final class Graph {
    /** How many parts, and nodes of each, the message about a disconnected network lists. */
    private static final int MAX_LISTED_PARTS = 6;

    private static final int MAX_LISTED_NODES = 8;

    private final int size;
    /** Sorted neighbours; null for a complete graph. */
    private final int @Nullable [][] adjacent;

    private Graph(int size, int @Nullable [][] adjacent) {
        if (size < 1) {
            throw new BadSettingException("A network needs at least one node.");
        }
        this.size = size;
        this.adjacent = adjacent;
    }

    public static Graph complete(int size) {
        return new Graph(size, null);
    }

    /** The graph with these edges, repeats ignored. Refused, naming its parts, if it is not connected. */
    public static Graph of(int size, List<Edge> edges, IntFunction<String> names) {
        Graph graph = unchecked(size, edges);
        List<int[]> parts = graph.parts();
        if (parts.size() > 1) {
            throw new BadSettingException("The network is not connected. Its " + parts.size() + " parts are "
                    + describe(parts, names) + ". Add edges between them, or raise --range.");
        }
        return graph;
    }

    public static Graph of(int size, List<Edge> edges) {
        return of(size, edges, String::valueOf);
    }

    /** A graph that may be in several parts, for callers that check that themselves. */
    static Graph unchecked(int size, List<Edge> edges) {
        int[] filled = new int[size];
        for (Edge edge : edges) {
            filled[edge.from()]++;
            filled[edge.to()]++;
        }
        int[][] adjacent = new int[size][];
        Arrays.setAll(adjacent, node -> new int[filled[node]]);
        for (Edge edge : edges) {
            adjacent[edge.from()][--filled[edge.from()]] = edge.to();
            adjacent[edge.to()][--filled[edge.to()]] = edge.from();
        }
        Arrays.setAll(adjacent, node -> sortedSet(adjacent[node]));
        return new Graph(size, adjacent);
    }

    /**
     * Some of a graph's nodes, connected among themselves.
     *
     * @param nodes their numbers in the whole graph, in ascending order
     */
    public record Part(int[] nodes, Graph graph) {}

    /** The largest connected part that is left when only these nodes (ascending) remain, and these edges are cut. */
    public Part largestPart(int[] remaining, Set<Edge> cut) {
        if (cut.isEmpty() && (adjacent == null || remaining.length == size)) {
            return new Part(remaining, adjacent == null ? complete(remaining.length) : this);
        }
        List<int[]> parts = induced(remaining, cut).parts();
        int[] nodes = Arrays.stream(parts.get(parts.size() - 1))
                .map(index -> remaining[index])
                .toArray();
        return new Part(nodes, induced(nodes, cut));
    }

    private Graph induced(int[] nodes, Set<Edge> cut) {
        List<Edge> kept = new ArrayList<>();
        for (int from = 0; from < nodes.length; from++) {
            for (int i = 0; i < degree(nodes[from]); i++) {
                int other = neighbour(nodes[from], i);
                int to = Arrays.binarySearch(nodes, other);
                if (to > from
                        && !cut.contains(new Edge(nodes[from], other))
                        && !cut.contains(new Edge(other, nodes[from]))) {
                    kept.add(new Edge(from, to));
                }
            }
        }
        return unchecked(nodes.length, kept);
    }

    public int size() {
        return size;
    }

    public int degree(int node) {
        return adjacent == null ? size - 1 : adjacent[node].length;
    }

    /** A node's neighbours, in ascending order, for index from 0 to its degree − 1. */
    public int neighbour(int node, int index) {
        if (adjacent == null) {
            return index < node ? index : index + 1;
        }
        return adjacent[node][index];
    }

    public boolean joins(int a, int b) {
        return a != b && (adjacent == null || Arrays.binarySearch(adjacent[a], b) >= 0);
    }

    public long edgeCount() {
        return IntStream.range(0, size).mapToLong(this::degree).sum() / 2;
    }

    public boolean isComplete() {
        return edgeCount() == (long) size * (size - 1) / 2;
    }

    /** Each edge once, lower node first. A large complete graph has too many: check {@link #edgeCount()} first. */
    public List<Edge> edges() {
        List<Edge> edges = new ArrayList<>();
        for (int node = 0; node < size; node++) {
            for (int i = 0; i < degree(node); i++) {
                if (neighbour(node, i) > node) {
                    edges.add(new Edge(node, neighbour(node, i)));
                }
            }
        }
        return edges;
    }

    /**
     * Searches breadth first from a node, through those whose parent is still −1, and sets their parents. The start
     * becomes its own parent.
     *
     * @param order receives the nodes reached, nearest first
     * @return how many were reached
     */
    int breadthFirstSearch(int start, int[] parents, int[] order) {
        parents[start] = start;
        order[0] = start;
        int reached = 1;
        for (int head = 0; head < reached && reached < size; head++) {
            int node = order[head];
            for (int i = 0; i < degree(node); i++) {
                int next = neighbour(node, i);
                if (parents[next] < 0) {
                    parents[next] = node;
                    order[reached++] = next;
                }
            }
        }
        return reached;
    }

    /** The connected parts, smallest first. */
    List<int[]> parts() {
        int[] parents = new int[size];
        Arrays.fill(parents, -1);
        int[] order = new int[size];
        List<int[]> parts = new ArrayList<>();
        for (int node = 0; node < size; node++) {
            if (parents[node] < 0) {
                parts.add(sortedSet(Arrays.copyOf(order, breadthFirstSearch(node, parents, order))));
            }
        }
        parts.sort(Comparator.comparingInt(part -> part.length));
        return parts;
    }

    private static int[] sortedSet(int[] nodes) {
        Arrays.sort(nodes);
        int kept = 0;
        for (int node : nodes) {
            if (kept == 0 || nodes[kept - 1] != node) {
                nodes[kept++] = node;
            }
        }
        return kept == nodes.length ? nodes : Arrays.copyOf(nodes, kept);
    }

    private static String describe(List<int[]> parts, IntFunction<String> names) {
        return parts.stream()
                        .limit(MAX_LISTED_PARTS)
                        .map(part -> Arrays.stream(part)
                                .limit(MAX_LISTED_NODES)
                                .mapToObj(names)
                                .collect(Collectors.joining(", ", "{", andMore(part.length - MAX_LISTED_NODES) + "}")))
                        .collect(Collectors.joining(", "))
                + andMore(parts.size() - MAX_LISTED_PARTS);
    }

    private static String andMore(int count) {
        return count > 0 ? " and " + count + " more" : "";
    }
}
