package io.meanmesh.averaging.codec;

import java.util.Arrays;
import java.util.Comparator;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;

/**
 * A polar code used for compression with side information (Arıkan, 2010). The sender reveals those bits of the
 * transform that are hardest to predict, hardest first, so any number of them is a code and more can always follow.
 * The receiver finds the rest by successive cancellation. Lengths are padded to a power of two with zeros, which cost
 * nothing.
 */
final class PolarCode {
    /** The log-likelihood ratio of a bit that is certain. The sum over a whole block must fit an int. */
    static final int MAX_LIKELIHOOD_RATIO = 1 << 10;

    /** The entropy is rounded to this many values, so that codes can be cached. */
    private static final int DESIGNS = 16;

    private static final int MAX_CACHED = 64;
    private static final byte UNKNOWN = -1;
    private static final Map<Long, PolarCode> CACHE = new ConcurrentHashMap<>();

    private final int length;
    private final int padded;
    private final int[] hardestFirst;

    /** Orders the bits as an erasure channel would, by plain arithmetic, so that both ends get the same order. */
    private PolarCode(int length, double erasure) {
        this.length = length;
        padded = length == 1 ? 1 : 2 * Integer.highestOneBit(length - 1);
        double[] erased = new double[padded];
        double[] known = new double[padded];
        Arrays.setAll(erased, i -> i < length ? erasure : 0);
        Arrays.setAll(known, i -> 1 - erased[i]);
        for (int half = padded / 2; half > 0; half /= 2) {
            for (int i = 0; i < padded; i++) {
                if ((i & half) == 0) {
                    double bothErased = erased[i] * erased[i + half];
                    double bothKnown = known[i] * known[i + half];
                    double oneErased = erased[i] * known[i + half] + known[i] * erased[i + half];
                    erased[i] = bothErased + oneErased;
                    known[i] = bothKnown;
                    erased[i + half] = bothErased;
                    known[i + half] = bothKnown + oneErased;
                }
            }
        }
        hardestFirst = IntStream.range(0, length)
                .boxed()
                .sorted(Comparator.comparingDouble(i -> known[i] / erased[i]))
                .mapToInt(Integer::intValue)
                .toArray();
    }

    /** A code for bits that have about this entropy each, given what the receiver knows. */
    static PolarCode of(int length, double entropy) {
        int design = (int) Math.min(DESIGNS - 1, Math.sqrt(entropy) * DESIGNS);
        if (CACHE.size() > MAX_CACHED) {
            CACHE.clear();
        }
        double root = (design + 1.0) / (DESIGNS + 1);
        return CACHE.computeIfAbsent((long) length * DESIGNS + design, key -> new PolarCode(length, root * root));
    }

    /** The whole syndrome of one bit plane of some numbers, with the bits that are hardest to predict first. */
    byte[] syndrome(int[] numbers, int plane) {
        byte[] bits = new byte[padded];
        for (int i = 0; i < length; i++) {
            bits[i] = (byte) ((numbers[i] >> plane) & 1);
        }
        transform(bits, 0, padded);
        byte[] syndrome = new byte[length];
        for (int i = 0; i < length; i++) {
            syndrome[i] = bits[hardestFirst[i]];
        }
        return syndrome;
    }

    /**
     * The likeliest bits with this start of a syndrome.
     *
     * @param likelihoodRatios each bit's log-likelihood ratio of 0 to 1, within ±{@link #MAX_LIKELIHOOD_RATIO}
     */
    byte[] decode(int[] likelihoodRatios, byte[] syndrome, int revealed) {
        byte[] bits = new byte[padded];
        Arrays.fill(bits, 0, length, UNKNOWN);
        for (int i = 0; i < revealed; i++) {
            bits[hardestFirst[i]] = syndrome[i];
        }
        int[] unknownBefore = new int[padded + 1];
        for (int i = 0; i < padded; i++) {
            unknownBefore[i + 1] = unknownBefore[i] + (bits[i] >>> 31);
        }
        // The likelihood ratios of a stretch of n bits are at indices n to 2n − 1.
        int[] ratios = new int[2 * padded];
        System.arraycopy(likelihoodRatios, 0, ratios, padded, length);
        Arrays.fill(ratios, padded + length, 2 * padded, MAX_LIKELIHOOD_RATIO);
        cancel(ratios, bits, unknownBefore, 0, padded);
        return bits;
    }

    /** Turns a stretch of the transform's bits, some unknown, into the bits that it came from. */
    private static void cancel(int[] ratios, byte[] bits, int[] unknownBefore, int from, int size) {
        int unknown = unknownBefore[from + size] - unknownBefore[from];
        if (unknown == 0) {
            transform(bits, from, size);
            return;
        }
        if (unknown == size) {
            for (int i = 0; i < size; i++) {
                bits[from + i] = (byte) (ratios[size + i] >>> 31);
            }
            return;
        }
        int half = size / 2;
        for (int i = half; i < size; i++) {
            int a = ratios[i + half];
            int b = ratios[i + size];
            int sign = (a ^ b) >> 31;
            ratios[i] = (Math.min(Math.abs(a), Math.abs(b)) ^ sign) - sign;
        }
        cancel(ratios, bits, unknownBefore, from, half);
        for (int i = half; i < size; i++) {
            int flip = -bits[from + i - half];
            ratios[i] = ratios[i + size] + (ratios[i + half] ^ flip) - flip;
        }
        cancel(ratios, bits, unknownBefore, from + half, half);
        for (int i = from; i < from + half; i++) {
            bits[i] ^= bits[i + half];
        }
    }

    /** The polar transform, which is its own inverse. */
    private static void transform(byte[] bits, int from, int size) {
        for (int half = 1; half < size; half *= 2) {
            for (int start = from; start < from + size; start += 2 * half) {
                for (int i = start; i < start + half; i++) {
                    bits[i] ^= bits[i + half];
                }
            }
        }
    }
}
