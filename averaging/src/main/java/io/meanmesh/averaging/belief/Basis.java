package io.meanmesh.averaging.belief;

import io.meanmesh.averaging.signal.Vectors;
import io.meanmesh.averaging.signal.Wavelet;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** An orthonormal transform in which a block is corrected. */
sealed interface Basis {
    /** Sinusoids are computed from their definition, in time that grows as the square of the length. */
    int MAX_SINUSOID_LENGTH = 256;

    /** The DCT-II, or for long blocks the faster wavelet. */
    static Basis general(BeliefSettings settings) {
        if (!settings.method().transform() || settings.length() == 1) {
            return new Identity(settings.length());
        }
        return settings.length() > MAX_SINUSOID_LENGTH
                ? new Wavelets(settings.length())
                : Sinusoids.COSINES.computeIfAbsent(settings.length(), Sinusoids::cosines);
    }

    /**
     * For an error that grows from near 0, as that of a fresh belief does: the DST-VII, which is the best transform for
     * a random walk (Han, Saxena and Rose, 2010).
     */
    static Basis growing(BeliefSettings settings) {
        return general(settings) instanceof Sinusoids
                ? Sinusoids.SINES.computeIfAbsent(settings.length(), Sinusoids::sines)
                : general(settings);
    }

    double[] coefficients(double[] samples);

    /** The samples whose coefficients, from a first one on, are these indices times a step. All others are 0. */
    double[] samples(int first, int[] indices, double step);

    private static double[] scaled(int length, int first, int[] indices, double step) {
        double[] coefficients = new double[length];
        for (int k = 0; k < indices.length; k++) {
            coefficients[first + k] = indices[k] * step;
        }
        return coefficients;
    }

    /** The samples themselves. */
    record Identity(int length) implements Basis {
        @Override
        public double[] coefficients(double[] samples) {
            return samples.clone();
        }

        @Override
        public double[] samples(int first, int[] indices, double step) {
            return scaled(length, first, indices, step);
        }
    }

    /** See {@link Wavelet}. */
    record Wavelets(int length) implements Basis {
        @Override
        public double[] coefficients(double[] samples) {
            double[] coefficients = samples.clone();
            Wavelet.forwardInPlace(coefficients);
            return coefficients;
        }

        @Override
        public double[] samples(int first, int[] indices, double step) {
            double[] samples = scaled(length, first, indices, step);
            Wavelet.inverseInPlace(samples);
            return samples;
        }
    }

    /** Each coefficient stands for one wave, times its norm. */
    final class Sinusoids implements Basis {
        private static final Map<Integer, Sinusoids> COSINES = new ConcurrentHashMap<>();
        private static final Map<Integer, Sinusoids> SINES = new ConcurrentHashMap<>();

        private final double[][] waves;
        private final double[] norms;

        private Sinusoids(int length) {
            waves = new double[length][length];
            norms = new double[length];
        }

        private static Sinusoids cosines(int length) {
            Sinusoids basis = new Sinusoids(length);
            for (int wave = 0; wave < length; wave++) {
                int k = wave;
                Arrays.setAll(
                        basis.waves[k], i -> StrictMath.cos(Math.PI * (k * (2 * i + 1) % (4 * length)) / (2 * length)));
                basis.norms[k] = Math.sqrt((k == 0 ? 1.0 : 2.0) / length);
            }
            return basis;
        }

        private static Sinusoids sines(int length) {
            Sinusoids basis = new Sinusoids(length);
            for (int wave = 0; wave < length; wave++) {
                int k = wave;
                Arrays.setAll(basis.waves[k], i -> StrictMath.sin(Math.PI * (2 * k + 1) * (i + 1) / (2 * length + 1)));
                basis.norms[k] = Math.sqrt(4.0 / (2 * length + 1));
            }
            return basis;
        }

        @Override
        public double[] coefficients(double[] samples) {
            double[] coefficients = new double[norms.length];
            Arrays.setAll(coefficients, k -> Vectors.dot(samples, waves[k]) * norms[k]);
            return coefficients;
        }

        @Override
        public double[] samples(int first, int[] indices, double step) {
            double[] samples = new double[norms.length];
            for (int k = first; k < first + indices.length; k++) {
                if (indices[k - first] != 0) {
                    Vectors.addInPlace(samples, indices[k - first] * step * norms[k], waves[k]);
                }
            }
            return samples;
        }
    }
}
