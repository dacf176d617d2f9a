package io.meanmesh.averaging.screening;

/**
 * A few bytes that describe one node's readings over a window of samples.
 *
 * @param value their median; NaN if most were missing
 * @param uncertainty how far a sound sensor's median may stray, from how much they moved; infinite if they were too
 *     few to judge by
 * @param stuck whether they have not changed at all for a long time
 */
public record Level(double value, double uncertainty, boolean stuck) {
    /** The first three bytes of a float, then the flag and the uncertainty's power of two. */
    public static final int BYTES = 4;

    private static final int STUCK = 0x80;
    private static final int UNJUDGED = 0x7f;
    private static final int EXPONENT_BIAS = 64;

    public int toBits() {
        float limited = (float) Math.max(-1e38, Math.min(1e38, value));
        int exponent = uncertainty == 0
                ? 0
                : Double.isInfinite(uncertainty)
                        ? UNJUDGED
                        : Math.max(1, Math.min(UNJUDGED - 1, Math.getExponent(uncertainty) + 1 + EXPONENT_BIAS));
        return ((Float.floatToIntBits(limited) + 0x80) & ~0xff) | (stuck ? STUCK : 0) | exponent;
    }

    public static Level fromBits(int bits) {
        int exponent = bits & UNJUDGED;
        double value = Float.intBitsToFloat(bits & ~0xff);
        return new Level(
                Double.isFinite(value) ? value : Double.NaN,
                exponent == 0
                        ? 0
                        : exponent == UNJUDGED ? Double.POSITIVE_INFINITY : Math.scalb(1.0, exponent - EXPONENT_BIAS),
                (bits & STUCK) != 0);
    }

    /** Whether it can be compared with others. */
    public boolean isUsable() {
        return Double.isFinite(value + uncertainty);
    }
}
