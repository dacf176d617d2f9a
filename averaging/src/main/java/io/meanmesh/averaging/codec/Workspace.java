package io.meanmesh.averaging.codec;

import io.meanmesh.averaging.signal.Scratch;

/**
 * The working arrays of one {@link CodingMode}. Each mode has its own, since an encoder holds a trial of one while it
 * tries another.
 *
 * @param value of the latest trial
 * @param first the indices of one trial
 * @param second those of another, so that the best so far outlives the next
 */
record Workspace(
        Scratch<double[]> coefficients,
        Scratch<double[]> reference,
        Scratch<double[]> value,
        Indices.Buffer first,
        Indices.Buffer second) {
    private static final Workspace WHITE = create();
    private static final Workspace SPIKY = create();
    private static final Workspace WAVELET = create();

    static Workspace of(CodingMode mode) {
        return mode == CodingMode.WAVELET ? WAVELET : mode == CodingMode.SPIKY ? SPIKY : WHITE;
    }

    private static Workspace create() {
        return new Workspace(
                new Scratch<>(double[]::new),
                new Scratch<>(double[]::new),
                new Scratch<>(double[]::new),
                new Indices.Buffer(),
                new Indices.Buffer());
    }
}
