package io.meanmesh.averaging.codec;

import io.meanmesh.averaging.entropy.BitCosts;
import io.meanmesh.averaging.entropy.TrellisStates;
import io.meanmesh.averaging.signal.Scratch;

/** Finds, by Viterbi's algorithm, the path through {@link TrellisStates} with the lowest error + perBit · bits. */
final class TrellisQuantizer {
    /** The mean square error at high rates, in squared steps: about 1.1 dB under rounding's. */
    static final double NOISE = 0.0650;

    /**
     * A path's cost is kept above this many bits of an int. Below it are the path's latest choices, the newest highest:
     * 1 where it took the second branch into a state. So choosing the lower cost carries the choices along, and the
     * first branch wins a tie.
     */
    private static final int CHUNK = SubsetCosts.SPARE_BITS;

    private static final int COST_MASK = -1 << CHUNK;

    /** More than any real path costs within a chunk, and three samples short of overflowing. */
    private static final int UNREACHED = (16 * SubsetCosts.MAX_COST) << CHUNK;

    private static final Scratch<int[]> CELLS = new Scratch<>(int[]::new);

    /** For each chunk of samples, the choices of the best path into each state at its end. */
    private static final Scratch<byte[]> CHOICES = new Scratch<>(byte[]::new);

    private TrellisQuantizer() {}

    static void cheapest(double[] x, double step, BitCosts bitCosts, double perBit, Indices indices) {
        double perHalfStep = 2 / step;
        int[] cells = CELLS.get(x.length);
        int[] costs = SubsetCosts.of(x, perHalfStep, bitCosts, perBit, cells);
        byte[] choices = CHOICES.atLeast((x.length / CHUNK + 1) * TrellisStates.COUNT);
        int last = search(cells, costs, choices);
        findSubsets(last, choices, cells);
        int[] coded = indices.coded();
        int[] halfSteps = indices.values();
        for (int i = 0; i < x.length; i++) {
            int point = SubsetCosts.point(Math.abs(x[i]) * perHalfStep, costs[cells[i]]);
            int sign = (int) (Double.doubleToRawLongBits(x[i]) >> 63);
            coded[i] = (((point + 1) >> 1) ^ sign) - sign;
            halfSteps[i] = (point ^ sign) - sign;
        }
    }

    /** Extends the best path into each state, sample by sample. Returns the state in which the best of all ends. */
    private static int search(int[] cells, int[] costs, byte[] choices) {
        int c0 = 0;
        int c1 = UNREACHED;
        int c2 = UNREACHED;
        int c3 = UNREACHED;
        int c4 = UNREACHED;
        int c5 = UNREACHED;
        int c6 = UNREACHED;
        int c7 = UNREACHED;
        for (int i = 0; i < cells.length; i++) {
            int second = 1 << (i & (CHUNK - 1));
            int cell = cells[i];
            int a = costs[cell] & COST_MASK;
            int b = costs[cell + 1] & COST_MASK;
            c4 += second;
            c6 += second;
            int n0 = Math.min(c0 + a, c4 + b);
            int n2 = Math.min(c0 + b, c4 + a);
            int n1 = Math.min(c2 + a, c6 + b);
            int n3 = Math.min(c2 + b, c6 + a);
            int c = costs[cell + 2] & COST_MASK;
            int d = costs[cell + 3] & COST_MASK;
            c5 += second;
            c7 += second;
            c4 = Math.min(c3 + c, c7 + d);
            c6 = Math.min(c3 + d, c7 + c);
            c7 = Math.min(c1 + d, c5 + c);
            c5 = Math.min(c1 + c, c5 + d);
            c0 = n0;
            c1 = n1;
            c2 = n2;
            c3 = n3;
            if (second == 1 << (CHUNK - 1)) {
                // Taking one path's cost off all keeps them small.
                int first = c0 & COST_MASK;
                c0 = save(c0, choices, i - 7) - first;
                c1 = save(c1, choices, i - 6) - first;
                c2 = save(c2, choices, i - 5) - first;
                c3 = save(c3, choices, i - 4) - first;
                c4 = save(c4, choices, i - 3) - first;
                c5 = save(c5, choices, i - 2) - first;
                c6 = save(c6, choices, i - 1) - first;
                c7 = save(c7, choices, i) - first;
            }
        }
        int[] paths = {c0, c1, c2, c3, c4, c5, c6, c7};
        int best = 0;
        for (int state = 0; state < paths.length; state++) {
            paths[state] = save(paths[state], choices, cells.length / CHUNK * TrellisStates.COUNT + state);
            best = paths[state] < paths[best] ? state : best;
        }
        return best;
    }

    /** Stores a path's choices, and returns its cost alone. */
    private static int save(int path, byte[] choices, int index) {
        choices[index] = (byte) path;
        return path & COST_MASK;
    }

    /**
     * Follows a path back from its last state, and moves each sample's cell on to the subset that the path takes.
     *
     * <p>A choice is the top bit of the state before it. With h(t) for that bit, {@link TrellisStates#next} makes the
     * state (h(t), h(t + 2) ⊕ h(t + 1), h(t + 1)) and the index's parity h(t + 3) ⊕ h(t + 2) ⊕ h(t), so a whole chunk
     * is undone at once.
     */
    private static void findSubsets(int last, byte[] choices, int[] cells) {
        int state = last;
        int odd = 0;
        int parities = 0;
        for (int i = cells.length - 1; i >= 0; i--) {
            int place = i & (CHUNK - 1);
            if (place == CHUNK - 1 || i == cells.length - 1) {
                int later = state >> 2 | (state & 1) << 1 | ((state >> 1 ^ state) & 1) << 2;
                int tops = (choices[i / CHUNK * TrellisStates.COUNT + state] & 0xff) | later << (place + 1);
                odd = tops >> 1;
                parities = tops >> 3 ^ tops >> 2 ^ tops;
                state = (tops & 1) << 2 | ((tops >> 1 ^ tops) & 2) | (odd & 1);
            }
            cells[i] += 2 * (odd >> place & 1) + (parities >> place & 1);
        }
    }
}
