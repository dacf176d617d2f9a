package io.meanmesh.averaging.entropy;

/**
 * Ungerboeck's 8-state code, as a state machine driven by the parity of the quantizer's indices. In an even state index
 * k stands for 2k half-steps; in an odd state for 2k − sign(k). Both have a zero, so that sparse signals stay cheap.
 */
public final class TrellisStates {
    public static final int COUNT = 8;

    private static final int STATE_CHECK = 0b1011;
    private static final int PARITY_CHECK = 0b0100;

    private TrellisStates() {}

    /** The state after an index. A path starts in state 0. */
    public static int next(int state, int index) {
        return (state ^ (-(state & 1) & STATE_CHECK) ^ (-(index & 1) & PARITY_CHECK)) >> 1;
    }

    /** Fills an array with the values of a whole path, in half-steps. */
    public static void halfSteps(int[] indices, int[] values) {
        for (int i = 0, state = 0; i < values.length; i++) {
            values[i] = halfSteps(state, indices[i]);
            state = next(state, indices[i]);
        }
    }

    /** The value of an index, in half-steps. */
    public static int halfSteps(int state, int index) {
        return 2 * index - (-(state & 1) & ((index >> 31) | (-index >>> 31)));
    }
}
