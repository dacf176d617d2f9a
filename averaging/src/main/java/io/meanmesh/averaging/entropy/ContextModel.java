package io.meanmesh.averaging.entropy;

import io.meanmesh.averaging.signal.Logs;
import io.meanmesh.averaging.signal.Scratch;
import java.util.Arrays;

/**
 * Codes indices whose size changes from place to place, as that of wavelet coefficients does. A magnitude is coded in
 * unary, as a run of binary decisions whose probabilities depend on the magnitude that a {@link MagnitudePredictor}
 * expects. The probabilities start from a heavy-tailed prior, as most descriptions are too short to learn them from
 * nothing, and then adapt. The numbers in the model are part of the format.
 */
public final class ContextModel {
    /** Contexts are half-octaves of the expected magnitude, from 2 to this power up. */
    private static final int MIN_OCTAVE = -8;
    /** Above this octave, low bits are sent as they are. */
    private static final int MAX_OCTAVE = 1;

    private static final int CONTEXTS = 2 * (MAX_OCTAVE - MIN_OCTAVE + 1);
    /** For each context: non-zero in an even state, non-zero in an odd state, over 1, over 2, over any more. */
    private static final int DECISIONS = 5;

    /** Three probabilities for the sign follow those of the contexts: after a negative, a zero and a positive index. */
    private static final int SIGN_SLOTS_START = CONTEXTS * DECISIONS;
    /** A magnitude's excess over this goes in an exponential Golomb code, which bounds the time for one index. */
    private static final int MAX_RUN = 12;
    /** The prior counts as this many observations. A lower weight adapts sooner, and more noisily. */
    private static final int PRIOR_WEIGHT = 24;
    /** Probabilities follow about this many recent decisions. */
    private static final int MAX_WEIGHT = 400;

    private static final int ONE = 1 << RangeCoder.PRECISION;
    private static final int[] SCALAR_PRIOR = prior(false);
    private static final int[] TRELLIS_PRIOR = prior(true);
    private static final float[][] SCALAR_COSTS = costRows(SCALAR_PRIOR);
    private static final float[][] TRELLIS_COSTS = costRows(TRELLIS_PRIOR);

    /** The header gives the power of two above the first magnitudes. This share of it is the middle of their octave. */
    private static final double FIRST_MAGNITUDE_SHARE = 0.7;

    /** For estimating bit costs, a coefficient under this many half-steps is assumed to become 0. */
    private static final double TRELLIS_DEAD_ZONE = 1.1;

    /** The same for the scalar quantizer. */
    private static final double SCALAR_DEAD_ZONE = 1.3;

    private static final Scratch<float[]> MAGNITUDES = new Scratch<>(float[]::new);
    private static final Scratch<byte[]> CHOSEN_CONTEXTS = new Scratch<>(byte[]::new);

    private final RangeCoder coder;
    private final int[] probabilities;
    private final int[] observations;

    private ContextModel(RangeCoder coder, boolean trellis) {
        this.coder = coder;
        probabilities = (trellis ? TRELLIS_PRIOR : SCALAR_PRIOR).clone();
        observations = new int[probabilities.length];
    }

    /**
     * Writes the indices, or reads them into an array of zeros.
     *
     * @param edges where each band starts, coarsest first, then the total length
     */
    public static void code(RangeCoder coder, int[] indices, int[] edges, boolean trellis) {
        ContextModel model = new ContextModel(coder, trellis);
        int end = indices.length;
        while (end > 0 && indices[end - 1] == 0) {
            end--;
        }
        int bands = edges.length - 1;
        int unused = 0;
        while (unused < bands && edges[bands - 1 - unused] >= end) {
            unused++;
        }
        bands -= coder.count(unused, 1);
        long sum = 0;
        int count = Math.min(4, edges[1]);
        for (int i = 0; i < count; i++) {
            sum += Math.abs(indices[i]);
        }
        int firstOctave = Math.min(30, coder.count(64 - Long.numberOfLeadingZeros(sum / count), 2));
        float[] magnitudes = MAGNITUDES.get(indices.length);
        int state = 0;
        for (int band = 0; band < bands; band++) {
            MagnitudePredictor predictor =
                    new MagnitudePredictor(magnitudes, edges, band, FIRST_MAGNITUDE_SHARE * (1 << firstOctave));
            int previous = 0;
            for (int i = edges[band]; i < edges[band + 1]; i++) {
                int index = model.codeIndex(indices[i], predictor.expected(i), state & 1, Integer.signum(previous));
                indices[i] = index;
                previous = index;
                predictor.record(i, Math.abs(TrellisStates.halfSteps(state, index) * 0.5f));
                state = trellis ? TrellisStates.next(state, index) : 0;
            }
        }
    }

    /**
     * The bit costs of coefficients, from the contexts that a plain dead-zone quantizer would leave. They hold until
     * this thread asks for others.
     */
    public static BitCosts bitCosts(double[] coefficients, double step, int[] edges, boolean trellis) {
        byte[] contexts = CHOSEN_CONTEXTS.get(coefficients.length);
        float[] magnitudes = MAGNITUDES.get(coefficients.length);
        double perHalfStep = 2 / step;
        for (int band = 0; band + 1 < edges.length; band++) {
            MagnitudePredictor predictor =
                    new MagnitudePredictor(magnitudes, edges, band, Math.abs(coefficients[0]) / step);
            for (int i = edges[band]; i < edges[band + 1]; i++) {
                contexts[i] = (byte) Math.min(halfOctave(predictor.expected(i)), CONTEXTS);
                double halfSteps = Math.abs(coefficients[i]) * perHalfStep;
                predictor.record(
                        i, halfSteps < (trellis ? TRELLIS_DEAD_ZONE : SCALAR_DEAD_ZONE) ? 0 : (float) halfSteps / 2);
            }
        }
        return new BitCosts(contexts, trellis ? TRELLIS_COSTS : SCALAR_COSTS);
    }

    private int codeIndex(int index, double expected, int odd, int previousSign) {
        int context = halfOctave(expected);
        int shift = context < CONTEXTS ? 0 : Math.min(28, (context - CONTEXTS) / 2 + 1);
        int row = Math.min(context - 2 * shift, CONTEXTS - 1) * DECISIONS;
        int magnitude = Math.abs(index);
        int high = magnitude >> shift;
        int run = 0;
        while (run < MAX_RUN && decide(high > run, row + column(run, shift > 0 ? 1 : odd))) {
            run++;
        }
        if (run == MAX_RUN) {
            run += coder.count(high - MAX_RUN, 3);
        }
        magnitude = run << shift | (int) coder.bits(magnitude, shift);
        return magnitude != 0 && decide(index < 0, SIGN_SLOTS_START + 1 + previousSign) ? -magnitude : magnitude;
    }

    private boolean decide(boolean value, int slot) {
        int probability = probabilities[slot];
        boolean result = coder.decision(value, probability);
        int weight = PRIOR_WEIGHT + observations[slot];
        // The division truncates, which keeps the probability off 0 and 1.
        probabilities[slot] = probability + ((result ? ONE : 0) - probability) / weight;
        if (weight < MAX_WEIGHT) {
            observations[slot]++;
        }
        return result;
    }

    private static int column(int run, int odd) {
        return run == 0 ? odd : Math.min(run + 1, DECISIONS - 1);
    }

    private static int halfOctave(double expected) {
        return Math.max(0, (int) (Double.doubleToRawLongBits(expected) >>> 51) - 2 * (1023 + MIN_OCTAVE));
    }

    private static int[] prior(boolean trellis) {
        int[] probabilities = new int[SIGN_SLOTS_START + 3];
        Arrays.fill(probabilities, ONE / 2);
        for (int context = 0; context < CONTEXTS; context++) {
            double mean = Logs.exp2(MIN_OCTAVE + (context + 0.5) / 2);
            // The odds of each decision. A geometric distribution would have the mean for all; the terms added to
            // the later ones make the tail heavier. An odd trellis state has a point nearer to 0, so fewer zeros.
            double[] odds = {1.3 * mean, (trellis ? 2.2 : 1.3) * mean, mean + 0.1, mean + 0.25, mean + 0.7};
            for (int d = 0; d < DECISIONS; d++) {
                probabilities[context * DECISIONS + d] = (int) (ONE * odds[d] / (1 + odds[d]));
            }
        }
        return probabilities;
    }

    /** One row for each context, and a flat one for magnitudes so large that the choice of index hardly matters. */
    private static float[][] costRows(int[] prior) {
        float[][] rows = new float[CONTEXTS + 1][2 * BitCosts.MAGNITUDES];
        for (int context = 0; context < CONTEXTS; context++) {
            for (int odd = 0; odd < 2; odd++) {
                double prefixBits = 0;
                for (int k = 0; k < BitCosts.MAGNITUDES; k++) {
                    double more = (double) prior[context * DECISIONS + column(k, odd)] / ONE;
                    rows[context][odd * BitCosts.MAGNITUDES + k] =
                            (float) (prefixBits - Logs.log2(1 - more) + (k > 0 ? 1 : 0));
                    prefixBits -= k < MAX_RUN ? Logs.log2(more) : 0;
                }
            }
        }
        return rows;
    }
}
