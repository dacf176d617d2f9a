package io.meanmesh.averaging.codec;

import io.meanmesh.averaging.entropy.BitCosts;

/** Rounds each coefficient by itself. */
final class ScalarQuantizer {
    /** The mean square error of rounding, in squared steps. */
    static final double NOISE = 1.0 / 12;

    /** Adding this rounds a double to a whole number, and leaves that number in its low bits. */
    private static final double ROUNDER = 0x1.8p52;

    private ScalarQuantizer() {}

    static void nearest(double[] x, double step, int[] indices) {
        double perStep = 1 / step;
        for (int i = 0; i < x.length; i++) {
            indices[i] = (int) Double.doubleToRawLongBits(x[i] * perStep + ROUNDER);
        }
    }

    /** With offsets, in steps, added first. */
    static void nearest(double[] x, double[] dither, double step, int[] indices) {
        double perStep = 1 / step;
        for (int i = 0; i < x.length; i++) {
            indices[i] = (int) Double.doubleToRawLongBits((x[i] + step * dither[i]) * perStep + ROUNDER);
        }
    }

    /** Rounds each magnitude up or down, whichever has the lower squared error + perBit · bits, in squared steps. */
    static void cheapest(double[] x, double step, BitCosts bitCosts, double perBit, int[] indices) {
        double perStep = 1 / step;
        for (int i = 0; i < x.length; i++) {
            double magnitude = Math.abs(x[i]) * perStep;
            int below = Math.min((int) magnitude, BitCosts.MAGNITUDES - 1);
            float[] bits = bitCosts.at(i);
            double extraBits = bits[Math.min(below + 1, BitCosts.MAGNITUDES - 1)] - bits[below];
            int index = (int) (magnitude + 0.5 - Math.max(-0.49, Math.min(0.5, perBit * extraBits / 2)));
            int sign = (int) (Double.doubleToRawLongBits(x[i]) >> 63);
            indices[i] = (index ^ sign) - sign;
        }
    }
}
