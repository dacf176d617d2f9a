package io.meanmesh.averaging.theory;

import io.meanmesh.averaging.graph.Graph;
import java.util.Arrays;

/**
 * Each edge with its chance of being a round's. As a weighted Laplacian L, it makes the expected averaging matrix I −
 * L/2.
 */
record Laplacian(int nodes, int[] from, int[] to, double[] probability) {
    static Laplacian of(GossipMatrix matrix) {
        Graph graph = matrix.graph();
        int nodes = graph.size();
        int edges = Math.toIntExact(graph.edgeCount());
        Laplacian laplacian = new Laplacian(nodes, new int[edges], new int[edges], new double[edges]);
        // Neighbours are sorted, so a node meets its lower ones in the order of its own list.
        int[] visited = new int[nodes];
        int edge = 0;
        for (int node = 0; node < nodes; node++) {
            for (int index = visited[node]; index < graph.degree(node); index++) {
                int other = graph.neighbour(node, index);
                laplacian.from[edge] = node;
                laplacian.to[edge] = other;
                laplacian.probability[edge++] =
                        (matrix.chance(node, index) + matrix.chance(other, visited[other]++)) / nodes;
            }
        }
        return laplacian;
    }

    int edges() {
        return probability.length;
    }

    /** Sets the product to L times the vector. */
    void multiply(double[] vector, double[] product) {
        Arrays.fill(product, 0);
        for (int edge = 0; edge < probability.length; edge++) {
            double flow = probability[edge] * (vector[from[edge]] - vector[to[edge]]);
            product[from[edge]] += flow;
            product[to[edge]] -= flow;
        }
    }

    /** Each node's chance of being in a round. */
    double[] diagonal() {
        double[] diagonal = new double[nodes];
        for (int edge = 0; edge < probability.length; edge++) {
            diagonal[from[edge]] += probability[edge];
            diagonal[to[edge]] += probability[edge];
        }
        return diagonal;
    }

    /** No eigenvalue is larger. */
    double eigenvalueBound() {
        double[] diagonal = diagonal();
        double max = 0;
        for (int edge = 0; edge < probability.length; edge++) {
            max = Math.max(max, diagonal[from[edge]] + diagonal[to[edge]]);
        }
        return max;
    }
}
