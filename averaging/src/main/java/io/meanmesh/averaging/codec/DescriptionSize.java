package io.meanmesh.averaging.codec;

/** The size that no description needs to exceed, which serves as the cap where the user sets none. */
public final class DescriptionSize {
    /** More than any built-in codec uses: float32 takes 32 bits, and the quantizers resolve 26. */
    private static final long MAX_BITS_PER_SAMPLE = 48;

    /** Room for the step size, the mean and the prediction's gains. */
    private static final long MAX_HEADER_BITS = 512;

    private DescriptionSize() {}

    public static long maxBits(int length) {
        return MAX_BITS_PER_SAMPLE * length + MAX_HEADER_BITS;
    }
}
