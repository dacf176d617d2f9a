package io.meanmesh.averaging.entropy;

import org.jspecify.annotations.Nullable;

/**
 * What each index is likely to cost, so that a quantizer can weigh bits against error.
 *
 * @param contexts for each coefficient, which row applies; null where all use row 0
 * @param rows bits for each magnitude up to {@link #MAGNITUDES} − 1 in an even trellis state (or with no trellis), then
 *     the same in an odd state. Larger magnitudes cost what the last does.
 */
public record BitCosts(byte @Nullable [] contexts, float[][] rows) {
    public static final int MAGNITUDES = 32;

    /** For high rates: all indices cost the same, except the zero of odd states, which only pays at low rates. */
    public static final BitCosts FLAT = flat();

    /** High enough that a quantizer almost never chooses the zero of an odd state. */
    private static final float ODD_ZERO_BITS = 20;

    private static BitCosts flat() {
        float[] row = new float[2 * MAGNITUDES];
        row[MAGNITUDES] = ODD_ZERO_BITS;
        return new BitCosts(null, new float[][] {row});
    }

    public boolean isFlat() {
        return rows == FLAT.rows;
    }

    public float[] at(int index) {
        return rows[contexts == null ? 0 : contexts[index]];
    }
}
