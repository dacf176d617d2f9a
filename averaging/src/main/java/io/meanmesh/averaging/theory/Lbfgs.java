package io.meanmesh.averaging.theory;

import io.meanmesh.averaging.signal.Vectors;

/** Minimises a smooth function by limited-memory BFGS with a backtracking line search, which commons-math lacks. */
final class Lbfgs {
    /** The past steps that estimate the Hessian. */
    private static final int MEMORY = 8;

    private static final int MAX_HALVINGS = 30;

    /** The usual constant of the Armijo condition: a step must gain this share of what the slope promises. */
    private static final double SUFFICIENT_DECREASE = 1e-4;

    /** Scales the gradient while there is no history. The line search shortens the step if need be. */
    private static final double FIRST_STEP = 0.1;

    /** A smooth function. */
    @FunctionalInterface
    interface Objective {
        /** Returns the value at a point, and sets the gradient. */
        double at(double[] point, double[] gradient);
    }

    private final double[][] pointChanges;
    private final double[][] gradientChanges;
    private final double[] curvatures = new double[MEMORY];
    /** The steps stored since the history was last reset. The last {@link #MEMORY} of them are kept, in a ring. */
    private int count;

    private Lbfgs(int size) {
        pointChanges = new double[MEMORY][size];
        gradientChanges = new double[MEMORY][size];
    }

    /** Moves the point downhill, until the gradient's norm is within the tolerance or the evaluations are used up. */
    static void minimise(Objective objective, double[] point, double tolerance, int evaluations) {
        int size = point.length;
        Lbfgs history = new Lbfgs(size);
        double[] gradient = new double[size];
        double[] direction = new double[size];
        double[] trial = new double[size];
        double[] trialGradient = new double[size];
        double value = objective.at(point, gradient);
        int evaluationsLeft = evaluations;
        while (evaluationsLeft > 0 && dot(gradient, gradient) > tolerance * tolerance) {
            history.direction(gradient, direction);
            double slope = dot(gradient, direction);
            double step = 2;
            double reached = Double.POSITIVE_INFINITY;
            for (int halvings = 0;
                    !(reached <= value - SUFFICIENT_DECREASE * step * slope);
                    halvings++, evaluationsLeft--) {
                if (halvings == MAX_HALVINGS) {
                    return;
                }
                step /= 2;
                System.arraycopy(point, 0, trial, 0, size);
                Vectors.addInPlace(trial, -step, direction);
                reached = objective.at(trial, trialGradient);
            }
            history.remember(point, trial, gradient, trialGradient);
            System.arraycopy(trial, 0, point, 0, size);
            System.arraycopy(trialGradient, 0, gradient, 0, size);
            value = reached;
        }
    }

    private void remember(double[] from, double[] to, double[] gradientFrom, double[] gradientTo) {
        int slot = count % MEMORY;
        for (int i = 0; i < from.length; i++) {
            pointChanges[slot][i] = to[i] - from[i];
            gradientChanges[slot][i] = gradientTo[i] - gradientFrom[i];
        }
        curvatures[slot] = dot(pointChanges[slot], gradientChanges[slot]);
        count = curvatures[slot] > 0 ? count + 1 : 0;
    }

    /** The gradient times the estimate of the inverse Hessian, by the two-loop recursion. */
    private void direction(double[] gradient, double[] direction) {
        System.arraycopy(gradient, 0, direction, 0, gradient.length);
        int oldest = Math.max(0, count - MEMORY);
        double[] alphas = new double[MEMORY];
        for (int age = count - 1; age >= oldest; age--) {
            int slot = age % MEMORY;
            alphas[slot] = dot(pointChanges[slot], direction) / curvatures[slot];
            Vectors.addInPlace(direction, -alphas[slot], gradientChanges[slot]);
        }
        int newest = Math.floorMod(count - 1, MEMORY);
        double scale =
                count == 0 ? FIRST_STEP : curvatures[newest] / dot(gradientChanges[newest], gradientChanges[newest]);
        for (int i = 0; i < direction.length; i++) {
            direction[i] *= scale;
        }
        for (int age = oldest; age < count; age++) {
            int slot = age % MEMORY;
            Vectors.addInPlace(
                    direction,
                    alphas[slot] - dot(gradientChanges[slot], direction) / curvatures[slot],
                    pointChanges[slot]);
        }
    }

    private static double dot(double[] a, double[] b) {
        double sum = 0;
        for (int i = 0; i < a.length; i++) {
            sum += a[i] * b[i];
        }
        return sum;
    }
}
