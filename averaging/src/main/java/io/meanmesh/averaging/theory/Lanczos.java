package io.meanmesh.averaging.theory;

import io.meanmesh.averaging.signal.SplitMix;
import java.util.Arrays;
import java.util.OptionalDouble;

/**
 * Finds a Laplacian's smallest eigenvalue above 0 by the Lanczos iteration, which needs only products with it, and
 * three vectors.
 */
final class Lanczos {
    /** The limit on steps times edges and nodes: a few seconds. */
    private static final double MAX_WORK = 1e9;

    private static final int MAX_STEPS = 100_000;
    /** The eigenvalue has converged when it changes by less than this share between two checks. */
    private static final double TOLERANCE = 1e-9;

    /** A check solves the tridiagonal matrix, so checks are this many steps apart, or a sixth of the steps so far. */
    private static final int MIN_CHECK_INTERVAL = 16;

    private Lanczos() {}

    /** Half of that eigenvalue; empty if it has not settled within the limit on work. */
    static OptionalDouble spectralGap(Laplacian laplacian) {
        int nodes = laplacian.nodes();
        int maxSteps = (int) Math.min(MAX_STEPS, MAX_WORK / (laplacian.edges() + 2.0 * nodes));
        double eigenvalueBound = laplacian.eigenvalueBound();
        double[] diagonal = new double[maxSteps];
        double[] offDiagonal = new double[maxSteps + 1];
        double[] previous = new double[nodes];
        double[] current = new double[nodes];
        double[] next = new double[nodes];
        SplitMix random = new SplitMix(nodes);
        Arrays.setAll(current, node -> random.nextDouble());
        normalise(current);
        double before = Double.POSITIVE_INFINITY;
        for (int step = 0, check = MIN_CHECK_INTERVAL; step < maxSteps; step++) {
            laplacian.multiply(current, next);
            for (int node = 0; node < nodes; node++) {
                diagonal[step] += current[node] * next[node];
            }
            for (int node = 0; node < nodes; node++) {
                next[node] -= diagonal[step] * current[node] + offDiagonal[step] * previous[node];
            }
            offDiagonal[step + 1] = normalise(next);
            boolean exhausted = offDiagonal[step + 1] < 1e-12 * eigenvalueBound;
            if (exhausted || step == check) {
                double smallest = smallestEigenvalue(diagonal, offDiagonal, step + 1, eigenvalueBound);
                if (exhausted || before - smallest < TOLERANCE * smallest + 1e-15 * eigenvalueBound) {
                    return OptionalDouble.of(smallest / 2);
                }
                before = smallest;
                check += Math.max(MIN_CHECK_INTERVAL, check / 6);
            }
            double[] spare = previous;
            previous = current;
            current = next;
            next = spare;
        }
        return OptionalDouble.empty();
    }

    /** Takes out the mean, which is the eigenvector of 0, and scales to length 1. Returns the length before scaling. */
    private static double normalise(double[] vector) {
        double sum = 0;
        for (double value : vector) {
            sum += value;
        }
        double mean = sum / vector.length;
        double squares = 0;
        for (double value : vector) {
            squares += (value - mean) * (value - mean);
        }
        double length = Math.sqrt(squares);
        double scale = 1 / length;
        for (int i = 0; i < vector.length; i++) {
            vector[i] = (vector[i] - mean) * scale;
        }
        return length;
    }

    /** The smallest eigenvalue of a tridiagonal matrix, by bisection: any smaller shift leaves all pivots positive. */
    private static double smallestEigenvalue(
            double[] diagonal, double[] offDiagonal, int size, double eigenvalueBound) {
        double low = 0;
        double high = eigenvalueBound;
        for (int halving = 0; halving < 80; halving++) {
            double shift = (low + high) / 2;
            double pivot = 1;
            for (int i = 0; i < size && pivot > 0; i++) {
                pivot = diagonal[i] - shift - offDiagonal[i] * offDiagonal[i] / pivot;
            }
            if (pivot > 0) {
                low = shift;
            } else {
                high = shift;
            }
        }
        return low;
    }
}
