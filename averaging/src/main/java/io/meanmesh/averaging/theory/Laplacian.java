package io.meanmesh.averaging.theory;

import java.util.Arrays;

/**
 * A graph's weighted Laplacian L, as a list of edges. An edge's weight is the probability that a round uses it, so a
 * round's expected averaging matrix is I − L/2.
 */
record Laplacian(int nodes, int[] from, int[] to, double[] probability) {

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

    /** Each node's probability of being in a round. */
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
