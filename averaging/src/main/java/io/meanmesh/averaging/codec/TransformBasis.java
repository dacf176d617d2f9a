package io.meanmesh.averaging.codec;

import io.meanmesh.averaging.signal.Scratch;
import io.meanmesh.averaging.signal.Vectors;
import io.meanmesh.averaging.signal.Wavelet;
import org.jspecify.annotations.Nullable;

/**
 * The coefficients that one {@link CodingMode} quantizes, samples or wavelet bands, and the shared reference in them.
 */
final class TransformBasis {
    private final CodingMode mode;
    private final int[] edges;
    private final double @Nullable [] reference;
    private final double referenceMean;

    TransformBasis(CodingMode mode, Shared shared) {
        this.mode = mode;
        edges = mode == CodingMode.WAVELET ? Wavelet.edges(shared.length()) : new int[] {0, shared.length()};
        double[] known = shared.reference();
        referenceMean = known == null ? 0 : Vectors.mean(known);
        reference = known == null
                ? null
                : coefficients(known, referenceMean, Workspace.of(mode).reference());
    }

    CodingMode mode() {
        return mode;
    }

    int length() {
        return edges[edges.length - 1];
    }

    /** Where each band starts, then the length. Samples are one band. */
    int[] edges() {
        return edges;
    }

    /** The coefficients of the reference less its mean; null if there is none. */
    double @Nullable [] reference() {
        return reference;
    }

    double referenceMean() {
        return referenceMean;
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
