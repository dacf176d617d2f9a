package io.meanmesh.datasets.source;

/** SplitMix64 (Steele, Lea and Flood, 2014), with random access to its outputs so that it needs no state. */
final class SplitMix {
    private static final long GOLDEN_GAMMA = 0x9e3779b97f4a7c15L;

    private SplitMix() {}

    /** Output number {@code index} of the stream seeded with {@code key}. An output can also seed another stream. */
    static long at(long key, long index) {
        long z = key + (index + 1) * GOLDEN_GAMMA;
        z = (z ^ (z >>> 30)) * 0xbf58476d1ce4e5b9L;
        z = (z ^ (z >>> 27)) * 0x94d049bb133111ebL;
        return z ^ (z >>> 31);
    }

    /** A number strictly between 0 and 1, from the top 52 bits. */
    static double toUniform(long bits) {
        return ((bits >>> 12) + 0.5) * 0x1p-52;
    }
}
