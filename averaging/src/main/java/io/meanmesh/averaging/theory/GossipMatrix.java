package io.meanmesh.averaging.theory;

import io.meanmesh.averaging.graph.Edge;
import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.signal.SplitMix;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** The paper's Q: for each node, the probability that it picks each of its neighbours. */
public final class GossipMatrix {
    private final Graph graph;
    /** In the order of {@link Graph#neighbour}; null for uniform Q, which takes no memory. */
    private final double @Nullable [][] rows;

    GossipMatrix(Graph graph, double @Nullable [][] rows) {
        this.graph = graph;
        this.rows = rows;
    }

    public static GossipMatrix uniform(Graph graph) {
        return new GossipMatrix(graph, null);
    }

    public Graph graph() {
        return graph;
    }

    /** The probability that a node picks its neighbour of this index. */
    public double probability(int node, int index) {
        return rows == null ? 1.0 / graph.degree(node) : rows[node][index];
    }

    /** One round's edge: any node, then one of its neighbours by Q. */
    public Edge draw(SplitMix random) {
        int node = random.nextInt(graph.size());
        if (rows == null) {
            return new Edge(node, graph.neighbour(node, random.nextInt(graph.degree(node))));
        }
        double[] row = rows[node];
        int index = 0;
        for (double left = random.nextDouble() - row[0]; left >= 0 && index < row.length - 1; left -= row[index]) {
            index++;
        }
        return new Edge(node, graph.neighbour(node, index));
    }

    /**
     * 1 − λ₂, where λ₂ is the second largest eigenvalue of a round's expected averaging matrix. Empty for one node, and
     * where the network is too large and slow for it to be found in a few seconds.
     */
    public OptionalDouble spectralGap() {
        double m = graph.size();
        if (m == 1) {
            return OptionalDouble.empty();
        }
        if (rows == null && graph.isComplete()) {
            return OptionalDouble.of(1 / (m - 1));
        }
        if (rows == null && GraphShapes.isStar(graph)) {
            return OptionalDouble.of(1 / (2 * (m - 1)));
        }
        if (rows == null && GraphShapes.isRing(graph)) {
            // 1 − cos(2π/m), without its cancellation.
            double sine = StrictMath.sin(Math.PI / m);
            return OptionalDouble.of(2 * sine * sine / m);
        }
        return Lanczos.spectralGap(laplacian());
    }

    /** The graph's Laplacian, with each edge weighted by the probability that a round uses it. */
    Laplacian laplacian() {
        int nodes = graph.size();
        int edges = Math.toIntExact(graph.edgeCount());
        int[] from = new int[edges];
        int[] to = new int[edges];
        double[] probability = new double[edges];
        // Neighbours are sorted, so a node's lower-numbered neighbours reach it in the order of its own list.
        int[] visited = new int[nodes];
        int edge = 0;
        for (int node = 0; node < nodes; node++) {
            for (int index = visited[node]; index < graph.degree(node); index++) {
                int other = graph.neighbour(node, index);
                from[edge] = node;
                to[edge] = other;
                probability[edge++] = (probability(node, index) + probability(other, visited[other]++)) / nodes;
            }
        }
        return new Laplacian(nodes, from, to, probability);
    }
}
