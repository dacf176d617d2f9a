package io.meanmesh.averaging.entropy;

import io.meanmesh.averaging.signal.Logs;

/** A code for whole numbers that are about Gaussian, with a mean of 0 and a deviation that both ends know. */
public final class BellCode {
    /** The deviation of level 0. Each level has √2 times that of the one before. */
    private static final double FIRST_DEVIATION = 0.35;

    /** Higher levels use one of the last two tables, and send their low bits as they are. */
    private static final int TABLES = 8;

    /** Sizes from this on, over four deviations in any table, go on in an exponential Golomb code. */
    private static final int SIZES = 16;

    public static final int MAX_LEVEL = 58;

    /** No decision costs more than four bits, in case the numbers are not Gaussian. */
    private static final double MIN_CHANCE = 1.0 / 16;

    /** For each table and size, the chance that a number which is at least so large is larger. */
    private static final int[][] LARGER = chances();

    private BellCode() {}

    /** The level that suits numbers of this RMS. */
    public static int level(double rms) {
        return (int) Math.max(0, Math.min(MAX_LEVEL, Math.rint(2 * Logs.log2(rms / FIRST_DEVIATION))));
    }

    /** Writes a number under 2²⁹ in size, or reads one. The level is from 0 to {@link #MAX_LEVEL}. */
    public static int code(RangeCoder coder, int value, int level) {
        int shift = Math.max(0, (level - TABLES + 2) / 2);
        int[] larger = LARGER[level - 2 * shift];
        int half = (1 << shift) / 2;
        int high = (value + half) >> shift;
        int size = 0;
        while (size < SIZES && coder.decision(Math.abs(high) > size, larger[size])) {
            size++;
        }
        size += size == SIZES ? coder.count(Math.abs(high) - SIZES, 0) : 0;
        int signed = size > 0 && coder.flag(high < 0) ? -size : size;
        return (signed << shift) + (int) coder.bits(value + half, shift) - half;
    }

    private static int[][] chances() {
        int[][] chances = new int[TABLES][SIZES];
        for (int table = 0; table < TABLES; table++) {
            double variance = FIRST_DEVIATION * FIRST_DEVIATION * (1 << table) + 1.0 / 12;
            double tail = 0;
            for (int size = 2 * SIZES; size >= 0; size--) {
                double weight = (size == 0 ? 1 : 2) * StrictMath.exp(-size * size / (2 * variance));
                if (size < SIZES) {
                    double chance = tail > 0 ? tail / (tail + weight) : 0;
                    chances[table][size] = (int) (Math.max(MIN_CHANCE, chance) * (1 << RangeCoder.PRECISION));
                }
                tail += weight;
            }
        }
        return chances;
    }
}
