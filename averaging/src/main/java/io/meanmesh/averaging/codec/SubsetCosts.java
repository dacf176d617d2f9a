package io.meanmesh.averaging.codec;

import io.meanmesh.averaging.entropy.BitCosts;
import io.meanmesh.averaging.signal.Scratch;

/**
 * What it costs to send a sample through each of the trellis's four subsets: even or odd state, even or odd index.
 * Costs are whole numbers, so that choosing between them needs no branch. Each is shifted up by {@link #SPARE_BITS},
 * and below it is where the subset's best point lies.
 */
final class SubsetCosts {
    static final int SPARE_BITS = 8;

    /** Over any cost that a real choice of step gives. The limit keeps the trellis's sums within an int. */
    static final int MAX_COST = 1 << 18;

    private static final int SUBSETS = 4;
    /** One squared half-step. */
    private static final float UNIT = 1024;

    private static final int CELLS_PER_HALF_STEP = 16;
    /** Where all indices cost the same, costs repeat every four half-steps. */
    private static final int PERIOD = 4 * CELLS_PER_HALF_STEP;

    private static final Scratch<int[]> COSTS = new Scratch<>(int[]::new);

    private SubsetCosts() {}

    /**
     * Four costs in a row for each cell. They hold until this thread asks for others.
     *
     * @param cells receives, for each sample, where its costs start
     */
    static int[] of(double[] x, double perHalfStep, BitCosts bitCosts, double perBit, int[] cells) {
        float costPerBit = (float) (4 * perBit * UNIT);
        int periodic = bitCosts.isFlat() ? PERIOD : 2 * BitCosts.MAGNITUDES * CELLS_PER_HALF_STEP + PERIOD;
        int[] costs = COSTS.atLeast(SUBSETS * x.length);
        if (bitCosts.contexts() == null) {
            // Samples with the same bit costs and nearly the same magnitude share a cell.
            int last = 0;
            for (int i = 0; i < x.length; i++) {
                long cell = (long) (Math.abs(x[i]) * perHalfStep * CELLS_PER_HALF_STEP);
                cells[i] = SUBSETS * Math.min((int) (cell & (PERIOD - 1)) + periodic, (int) Math.min(cell, 1 << 20));
                last = Math.max(last, cells[i]);
            }
            if (last < SUBSETS * x.length) {

                for (int cell = 0; cell * SUBSETS <= last; cell++) {
                    fill(costs, cell * SUBSETS, (cell + 0.5) / CELLS_PER_HALF_STEP, bitCosts.at(0), costPerBit);
                }
                return costs;
            }
        }

        for (int i = 0; i < x.length; i++) {
            cells[i] = SUBSETS * i;
            fill(costs, cells[i], Math.abs(x[i]) * perHalfStep, bitCosts.at(i), costPerBit);
        }
        return costs;
    }

    /** The best point of the subset that has this cost, in half-steps. */
    static int point(double magnitude, int cost) {
        return (int) magnitude + (byte) cost;
    }

    private static void fill(int[] costs, int start, double magnitude, float[] bits, float costPerBit) {
        int whole = (int) magnitude;
        costs[start] = cost(magnitude, whole, 0, 0, bits, costPerBit);
        costs[start + 1] = cost(magnitude, whole, 0, 1, bits, costPerBit);
        costs[start + 2] = cost(magnitude, whole, 1, 0, bits, costPerBit);
        costs[start + 3] = cost(magnitude, whole, 1, 1, bits, costPerBit);
    }

    private static int cost(double magnitude, int whole, int odd, int parity, float[] bits, float costPerBit) {
        // The largest index of this parity that stands for no more than the magnitude, or else the smallest one.
        int lower = ((Math.max(0, whole + odd - 2 * parity) >> 2) << 1) + parity;
        int below = Math.max(0, 2 * lower - odd);
        int above = 2 * lower + 4 - odd;
        float under = (float) (magnitude - below);
        float over = (float) (magnitude - above);
        int row = odd * BitCosts.MAGNITUDES;
        int down = (int) (under * under * UNIT + costPerBit * bits[row + Math.min(lower, BitCosts.MAGNITUDES - 1)]);
        int up = (int) (over * over * UNIT + costPerBit * bits[row + Math.min(lower + 2, BitCosts.MAGNITUDES - 1)]);
        int point = below + ((above - below) & ((up - down) >> 31));
        return Math.min(MAX_COST, Math.min(down, up)) << SPARE_BITS | ((point - whole) & 0xff);
    }
}
