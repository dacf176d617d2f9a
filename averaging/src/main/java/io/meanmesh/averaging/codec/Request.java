package io.meanmesh.averaging.codec;

/**
 * What a description should achieve.
 *
 * @param noise the mean square error to aim at; 0 for the lowest that the bits allow
 * @param maxBits a hard cap, including any bytes that the receiver asks for later
 * @param unbiased whether the error must have mean zero whatever the signal, as the paper's update needs
 * @param gap the mean square by which the receiver's guess is thought to miss the signal; 0 if it has no guess
 */
public record Request(double noise, long maxBits, boolean unbiased, double gap) {
    public Request {
        if (!(noise >= 0 && gap >= 0) || maxBits < 0) {
            throw new IllegalArgumentException("noise " + noise + ", gap " + gap + ", bits " + maxBits);
        }
    }

    /** The given error, at any cost. */
    public static Request of(double noise) {
        return new Request(noise, Long.MAX_VALUE, false, 0);
    }

    /** The same request in at most so many bits. */
    public Request atMost(long bits) {
        return new Request(noise, Math.min(maxBits, bits), unbiased, gap);
    }

    public Request withoutBias() {
        return new Request(noise, maxBits, true, gap);
    }

    public Request withGap(double meanSquare) {
        return new Request(noise, maxBits, unbiased, meanSquare);
    }
}
