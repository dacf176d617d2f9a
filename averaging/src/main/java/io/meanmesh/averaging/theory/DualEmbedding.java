package io.meanmesh.averaging.theory;

import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.signal.SplitMix;
import java.util.Arrays;

/**
 * The dual of the search for the best Q. Give each node a point, centred and with squares that sum to 1. By the
 * Rayleigh quotient, no Q has a spectral gap above half the mean, over nodes, of the squared distance to the farthest
 * neighbour. Where points minimise a softened form of that mean, the soft maximum's weights are a Q that nearly reaches
 * it.
 */
final class DualEmbedding {
    /** A weight below e to the minus this is taken as 0, to save the exponential. */
    private static final double MAX_EXPONENT = 30;

    /** A stage ends at a gradient of this norm. The objective is scaled to about 1. */
    private static final double GRADIENT_TOLERANCE = 1e-5;

    private final Graph graph;
    private final int nodes;
    private final int rank;
    /** Node after node, rank numbers each. They are normalised only when evaluated. */
    private final double[] points;

    private final double[][] weights;
    private final double[] distances;
    private double bound;

    DualEmbedding(Graph graph, int rank) {
        this.graph = graph;
        this.rank = rank;
        nodes = graph.size();
        points = new double[nodes * rank];
        SplitMix random = new SplitMix(rank);
        Arrays.setAll(points, i -> random.nextDouble());
        weights = new double[nodes][];
        Arrays.setAll(weights, node -> new double[graph.degree(node)]);
        distances = new double[nodes];
        normalise();
        evaluate(points, 1, new double[points.length]);
    }

    /** About the nanoseconds of one step of {@link #optimise}. */
    static double work(Graph graph, int rank) {
        return graph.edgeCount() * (6.0 * rank + 40) + 50.0 * graph.size() * rank;
    }

    /** No Q has a larger spectral gap. */
    double bound() {
        return bound;
    }

    /** The rows of the Q that the points suggest. */
    double[][] weights() {
        return weights;
    }

    /** @param softness of the maximum, as a share of the mean that it is taken for */
    void optimise(double softness, int steps) {
        double temperature = softness * 2 * bound;
        double scale = 1 / (2 * bound * nodes);
        Lbfgs.minimise(
                (point, gradient) -> {
                    double value = evaluate(point, temperature, gradient);
                    for (int i = 0; i < gradient.length; i++) {
                        gradient[i] *= scale;
                    }
                    return value * scale;
                },
                points,
                GRADIENT_TOLERANCE,
                steps);
        normalise();
        evaluate(points, temperature, new double[points.length]);
    }

    /** Returns the sum of the soft maxima, and sets its gradient, the weights and the bound. */
    private double evaluate(double[] at, double temperature, double[] gradient) {
        double[] centre = centre(at);
        double squares = squares(at, centre);
        Arrays.fill(gradient, 0);
        double hard = 0;
        double soft = 0;
        double weighted = 0;
        for (int node = 0; node < nodes; node++) {
            double[] row = weights[node];
            double farthest = 0;
            for (int index = 0; index < row.length; index++) {
                distances[index] = distance(at, node * rank, graph.neighbour(node, index) * rank) / squares;
                farthest = Math.max(farthest, distances[index]);
            }
            double total = 0;
            for (int index = 0; index < row.length; index++) {
                double exponent = (farthest - distances[index]) / temperature;
                row[index] = exponent > MAX_EXPONENT ? 0 : StrictMath.exp(-exponent);
                total += row[index];
            }
            for (int index = 0; index < row.length; index++) {
                if (row[index] > 0) {
                    row[index] /= total;
                    weighted += row[index] * distances[index];
                    addGradient(at, node * rank, graph.neighbour(node, index) * rank, row[index], gradient);
                }
            }
            hard += farthest;
            soft += farthest + temperature * StrictMath.log(total);
        }
        for (int node = 0, i = 0; node < nodes; node++) {
            for (int axis = 0; axis < rank; axis++, i++) {
                gradient[i] = (gradient[i] - weighted * (at[i] - centre[axis])) * (2 / squares);
            }
        }
        bound = hard / (2 * nodes);
        return soft;
    }

    private double distance(double[] at, int a, int b) {
        double sum = 0;
        for (int axis = 0; axis < rank; axis++) {
            double difference = at[a + axis] - at[b + axis];
            sum += difference * difference;
        }
        return sum;
    }

    private void addGradient(double[] at, int a, int b, double weight, double[] gradient) {
        for (int axis = 0; axis < rank; axis++) {
            double term = weight * (at[a + axis] - at[b + axis]);
            gradient[a + axis] += term;
            gradient[b + axis] -= term;
        }
    }

    private double[] centre(double[] at) {
        double[] centre = new double[rank];
        for (int node = 0, i = 0; node < nodes; node++) {
            for (int axis = 0; axis < rank; axis++, i++) {
                centre[axis] += at[i];
            }
        }
        Arrays.setAll(centre, axis -> centre[axis] / nodes);
        return centre;
    }

    private double squares(double[] at, double[] centre) {
        double sum = 0;
        for (int node = 0, i = 0; node < nodes; node++) {
            for (int axis = 0; axis < rank; axis++, i++) {
                sum += (at[i] - centre[axis]) * (at[i] - centre[axis]);
            }
        }
        return sum;
    }

    private void normalise() {
        double[] centre = centre(points);
        double length = Math.sqrt(squares(points, centre));
        Arrays.setAll(points, i -> (points[i] - centre[i % rank]) / length);
    }
}
