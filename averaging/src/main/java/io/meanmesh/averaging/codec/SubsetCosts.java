package io.meanmesh.averaging.codec;

import io.meanmesh.averaging.entropy.BitCosts;

/**
 * What it costs to send a sample through each of the trellis's four subsets: even or odd state, even or odd index.
 * Costs are whole numbers, so that choosing between them needs no branch. A cost is odd where the subset's point above
 * the magnitude is better than the one below.
 */
final class SubsetCosts {
    private static final int SUBSETS = 4;
    /** One squared half-step. */
    private static final float UNIT = 1024;

    private static final int CELLS_PER_HALF_STEP = 16;
    /** Where all indices cost the same, costs repeat every four half-steps. */
    private static final int PERIOD = 4 * CELLS_PER_HALF_STEP;

    private SubsetCosts() {}

    /**
     * Four costs in a row for each cell.
     *
     * @param cells receives, for each sample, where its costs start
     */
    static int[] of(double[] x, double perHalfStep, BitCosts bitCosts, double perBit, int[] cells) {
        float costPerBit = (float) (4 * perBit * UNIT);
        int periodic = bitCosts.equals(BitCosts.FLAT) ? PERIOD : 2 * BitCosts.MAGNITUDES * CELLS_PER_HALF_STEP + PERIOD;
        if (bitCosts.contexts() == null) {
            // Samples with the same bit costs and nearly the same magnitude share a cell.
            int last = 0;
            for (int i = 0; i < x.length; i++) {
                long cell = (long) (Math.abs(x[i]) * perHalfStep * CELLS_PER_HALF_STEP);
                cells[i] = SUBSETS * Math.min((int) (cell & (PERIOD - 1)) + periodic, (int) Math.min(cell, 1 << 20));
                last = Math.max(last, cells[i]);
            }
            if (last < SUBSETS * x.length) {
                int[] costs = new int[last + SUBSETS];
                for (int cell = 0; cell * SUBSETS <= last; cell++) {
                    fill(costs, cell * SUBSETS, (cell + 0.5) / CELLS_PER_HALF_STEP, bitCosts.at(0), costPerBit);
                }
                return costs;
            }
        }
        int[] costs = new int[SUBSETS * x.length];
        for (int i = 0; i < x.length; i++) {
            cells[i] = SUBSETS * i;
            fill(costs, cells[i], Math.abs(x[i]) * perHalfStep, bitCosts.at(i), costPerBit);
        }
        return costs;
    }

    /** The largest index of this parity that stands for no more than the magnitude, or else the smallest one. */
    static int lower(double magnitude, int odd, int parity) {
        return ((Math.max(0, (int) magnitude + odd - 2 * parity) >> 2) << 1) + parity;
    }

    private static void fill(int[] costs, int start, double magnitude, float[] bits, float costPerBit) {
        for (int subset = 0; subset < SUBSETS; subset++) {
            int odd = subset >> 1;
            int lower = lower(magnitude, odd, subset & 1);
            float under = (float) (magnitude - Math.max(0, 2 * lower - odd));
            float over = (float) (magnitude - (2 * lower + 4 - odd));
            int row = odd * BitCosts.MAGNITUDES;
            int down = (int) (under * under * UNIT + costPerBit * bits[row + Math.min(lower, BitCosts.MAGNITUDES - 1)]);
            int up = (int) (over * over * UNIT + costPerBit * bits[row + Math.min(lower + 2, BitCosts.MAGNITUDES - 1)]);
            costs[start + subset] = Math.min(2 * down, 2 * up + 1);
        }
    }
}
