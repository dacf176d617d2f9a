package io.meanmesh.averaging.belief;

import io.meanmesh.averaging.signal.Wavelet;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The transform in which a block is corrected: the orthonormal DCT-II, or for long blocks the faster wavelet. */
final class Basis {
    /** The DCT is computed from its definition, in time that grows as the square of the length. */
    static final int MAX_DCT_LENGTH = 256;

    private static final Map<Integer, double[]> COSINES = new ConcurrentHashMap<>();

    private final int length;
    private final boolean transform;

    /** One period of the cosine, in 4 × length steps; null unless the DCT is used. */
    private final double @Nullable [] cosines;

    Basis(int length, boolean transform) {
        this.length = length;
        this.transform = transform && length > 1;
        cosines = this.transform && length <= MAX_DCT_LENGTH ? COSINES.computeIfAbsent(length, Basis::cosines) : null;
    }

    double[] coefficients(double[] samples) {
        double[] coefficients = samples.clone();
        if (cosines != null) {
            for (int k = 0; k < length; k++) {
                double sum = 0;
                for (int i = 0, phase = k; i < length; i++, phase = wrap(phase + 2 * k)) {
                    sum += samples[i] * cosines[phase];
                }
                coefficients[k] = sum * norm(k);
            }
        } else if (transform) {
            Wavelet.forwardInPlace(coefficients);
        }
        return coefficients;
    }

    /** The samples whose coefficients, from a first one on, are these indices times a step. All others are 0. */
    double[] samples(int first, int[] indices, double step) {
        double[] samples = new double[length];
        for (int k = first; k < first + indices.length; k++) {
            double coefficient = indices[k - first] * step;
            if (cosines == null) {
                samples[k] = coefficient;
            } else if (coefficient != 0) {
                double amplitude = coefficient * norm(k);
                for (int i = 0, phase = k; i < length; i++, phase = wrap(phase + 2 * k)) {
                    samples[i] += amplitude * cosines[phase];
                }
            }
        }
        if (transform && cosines == null) {
            Wavelet.inverseInPlace(samples);
        }
        return samples;
    }

    /** An index into the cosines, from one that is under two periods. A division would take most of the time. */
    private int wrap(int phase) {
        return phase < 4 * length ? phase : phase - 4 * length;
    }

    private double norm(int k) {
        return Math.sqrt((k == 0 ? 1.0 : 2.0) / length);
    }

    private static double[] cosines(int length) {
        double[] table = new double[4 * length];
        Arrays.setAll(table, i -> StrictMath.cos(Math.PI * i / (2 * length)));
        return table;
    }
}
