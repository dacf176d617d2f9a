package io.meanmesh.averaging.codec;

import io.meanmesh.averaging.entropy.BitCosts;
import io.meanmesh.averaging.entropy.TrellisStates;

/** Finds, by Viterbi's algorithm, the path through {@link TrellisStates} with the lowest error + perBit · bits. */
final class TrellisQuantizer {
    /** The mean square error at high rates, in squared steps: about 1.1 dB under rounding's. */
    static final double NOISE = 0.0650;

    private static final int UNREACHED = 1 << 26;
    /** For each state and each of the two branches into it: the state before, times 2, plus the index's parity. */
    private static final int[] BRANCHES = branches();

    private TrellisQuantizer() {}

    static int[] cheapest(double[] x, double step, BitCosts bitCosts, double perBit) {
        double perHalfStep = 2 / step;
        int[] cells = new int[x.length];
        int[] costs = SubsetCosts.of(x, perHalfStep, bitCosts, perBit, cells);
        // For each sample: the branch into each state (8 bits), then which candidate won in each subset (4 bits).
        short[] choices = new short[x.length];
        int c0 = 0;
        int c1 = UNREACHED;
        int c2 = UNREACHED;
        int c3 = UNREACHED;
        int c4 = UNREACHED;
        int c5 = UNREACHED;
        int c6 = UNREACHED;
        int c7 = UNREACHED;
        for (int i = 0; i < x.length; i++) {
            int a = costs[cells[i]];
            int b = costs[cells[i] + 1];
            int c = costs[cells[i] + 2];
            int d = costs[cells[i] + 3];
            int choice = (a & 1) << 8 | (b & 1) << 9 | (c & 1) << 10 | (d & 1) << 11;
            // Costs are even from here on; the low bit marks the second branch. Taking c0 off keeps them small.
            a = (a & ~1) - c0;
            b = (b & ~1) - c0;
            c = (c & ~1) - c0;
            d = (d & ~1) - c0;
            int n0 = branchlessMin(c0 + a, c4 + b + 1);
            int n1 = branchlessMin(c2 + a, c6 + b + 1);
            int n2 = branchlessMin(c0 + b, c4 + a + 1);
            int n3 = branchlessMin(c2 + b, c6 + a + 1);
            int n4 = branchlessMin(c3 + c, c7 + d + 1);
            int n5 = branchlessMin(c1 + c, c5 + d + 1);
            int n6 = branchlessMin(c3 + d, c7 + c + 1);
            int n7 = branchlessMin(c1 + d, c5 + c + 1);
            choice |= (n0 & 1) | (n1 & 1) << 1 | (n2 & 1) << 2 | (n3 & 1) << 3;
            choices[i] = (short) (choice | (n4 & 1) << 4 | (n5 & 1) << 5 | (n6 & 1) << 6 | (n7 & 1) << 7);
            c0 = n0 & ~1;
            c1 = n1 & ~1;
            c2 = n2 & ~1;
            c3 = n3 & ~1;
            c4 = n4 & ~1;
            c5 = n5 & ~1;
            c6 = n6 & ~1;
            c7 = n7 & ~1;
        }
        return traceBack(x, perHalfStep, choices, new int[] {c0, c1, c2, c3, c4, c5, c6, c7});
    }

    /** {@link Math#min} may compile to a branch, which would be mispredicted half of the time. */
    private static int branchlessMin(int a, int b) {
        int difference = a - b;
        return b + (difference & (difference >> 31));
    }

    private static int[] traceBack(double[] x, double perHalfStep, short[] choices, int[] costs) {
        int state = 0;
        for (int s = 1; s < costs.length; s++) {
            state = costs[s] < costs[state] ? s : state;
        }
        int[] indices = new int[x.length];
        for (int i = x.length - 1; i >= 0; i--) {
            int branch = BRANCHES[2 * state + (choices[i] >> state & 1)];
            state = branch >> 1;
            int upper = choices[i] >> (8 + (branch & 3)) & 1;
            int index = SubsetCosts.lower(Math.abs(x[i]) * perHalfStep, state & 1, branch & 1) + 2 * upper;
            int sign = (int) (Double.doubleToRawLongBits(x[i]) >> 63);
            indices[i] = (index ^ sign) - sign;
        }
        return indices;
    }

    private static int[] branches() {
        int[] branches = new int[2 * TrellisStates.COUNT];
        for (int state = 0; state < TrellisStates.COUNT; state++) {
            for (int parity = 0; parity < 2; parity++) {
                branches[2 * TrellisStates.next(state, parity) + state / 4] = 2 * state + parity;
            }
        }
        return branches;
    }
}
