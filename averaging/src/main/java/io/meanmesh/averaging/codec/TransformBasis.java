package io.meanmesh.averaging.codec;

import io.meanmesh.averaging.signal.Scratch;
import io.meanmesh.averaging.signal.Vectors;
import io.meanmesh.averaging.signal.Wavelet;
import org.jspecify.annotations.Nullable;

/**
 * The coefficients that one {@link CodingMode} quantizes, samples or wavelet bands, and the shared reference in them.
 *
 * @param edges where each band starts, then the length. Samples are one band.
 * @param reference the coefficients of the reference less its mean; null if there is none
 */
record TransformBasis(CodingMode mode, int[] edges, double @Nullable [] reference, double referenceMean) {
    static TransformBasis of(CodingMode mode, Shared shared) {
        int[] edges = mode == CodingMode.WAVELET ? Wavelet.edges(shared.length()) : new int[] {0, shared.length()};
        TransformBasis bare = new TransformBasis(mode, edges, null, 0);
        double[] known = shared.reference();
        if (known == null) {
            return bare;
        }
        double mean = Vectors.mean(known);
        return new TransformBasis(
                mode, edges, bare.coefficients(known, mean, Workspace.of(mode).reference()), mean);
    }

    int length() {
        return edges[edges.length - 1];
    }

    double[] coefficients(double[] signal, double mean, Scratch<double[]> room) {
        double[] coefficients = room.get(signal.length);
        for (int i = 0; i < signal.length; i++) {
            coefficients[i] = signal[i] - mean;
        }
        if (mode == CodingMode.WAVELET) {
            Wavelet.forwardInPlace(coefficients);
        }
        return coefficients;
    }

    void toSignalInPlace(double[] coefficients, double mean) {
        if (mode == CodingMode.WAVELET) {
            Wavelet.inverseInPlace(coefficients);
        }
        for (int i = 0; i < coefficients.length; i++) {
            coefficients[i] += mean;
        }
    }
}
