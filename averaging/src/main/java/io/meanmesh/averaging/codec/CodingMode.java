package io.meanmesh.averaging.codec;

import io.meanmesh.averaging.entropy.RangeCoder;

/** What a description's indices stand for, and the model that codes them. Ordinals go on the wire. */
enum CodingMode {
    /** Samples that are alike and independent, coded from a fixed table. */
    WHITE,
    /** Samples with spikes or quiet stretches, coded by context. */
    SPIKY,
    /** Wavelet coefficients, coded by context. */
    WAVELET,
    /** Samples, of which only as much is sent as the receiver's guess leaves open. */
    COSET;

    @SuppressWarnings("EnumOrdinal")
    CodingMode code(RangeCoder coder) {
        return values()[(int) coder.bits(ordinal(), 2)];
    }
}
