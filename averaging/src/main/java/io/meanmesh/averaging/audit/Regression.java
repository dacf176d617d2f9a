package io.meanmesh.averaging.audit;

import io.meanmesh.averaging.signal.Vectors;

/**
 * How well one signal predicts another, both less their means.
 *
 * @param gain the least-squares factor
 * @param residual the mean square that is left
 * @param power the mean square before
 */
public record Regression(double gain, double residual, double power) {
    /** From two count sketches that have a mean and buckets. */
    public static Regression of(double[] signal, double[] side) {
        double power = Vectors.dot(signal, signal, 1, signal.length);
        double sidePower = Vectors.dot(side, side, 1, side.length);
        double gain = sidePower == 0 ? 0 : Vectors.dot(signal, side, 1, signal.length) / sidePower;
        double[] residual = Vectors.plus(signal, -gain, side);
        return new Regression(gain, Vectors.dot(residual, residual, 1, residual.length), power);
    }
}
