package io.meanmesh.averaging.entropy;

import io.meanmesh.averaging.signal.Logs;
import io.meanmesh.averaging.signal.Scratch;
import java.util.concurrent.atomic.AtomicReferenceArray;

/**
 * Codes indices that are independent and identically distributed, from one of a fixed family of tables. Naming the
 * table takes about a byte, and nothing has to be learnt. The low bits of a wide distribution are nearly uniform, and
 * are sent as they are.
 */
public final class TableModel {
    private static final int SCALES_PER_OCTAVE = 8;
    /** A scale numbers a table by its standard deviation. This one has deviation 1, and scale 0 has 1/16. */
    private static final int UNIT_SCALE = 4 * SCALES_PER_OCTAVE;
    /** Scales from here up, deviations of 64 and more, reuse the tables of the octave below. */
    private static final int TABLES = UNIT_SCALE + 6 * SCALES_PER_OCTAVE;

    private static final int MAX_SCALE = UNIT_SCALE + 29 * SCALES_PER_OCTAVE;
    private static final AtomicReferenceArray<SymbolTable[]> CACHE = new AtomicReferenceArray<>(2 * TABLES);

    private static final double BITS_PER_NAT = 1.4427;
    /** About what an escape costs. */
    private static final double MAX_COST_BITS = 22;

    /** The share of odd trellis states is estimated from this many indices. */
    private static final int STATE_SAMPLE_LENGTH = 1024;

    /** Weights under e to the minus this are left out of the sum that normalises the costs, to save time. */
    private static final double NEGLIGIBLE_NATS = 6;

    private static final Scratch<int[]> PARTS = new Scratch<>(int[]::new);

    private TableModel() {}

    /** The bit costs of indices with about this standard deviation. They change smoothly with it, unlike the tables. */
    public static BitCosts bitCosts(boolean laplace, double deviation) {
        if (deviation > BitCosts.MAGNITUDES / 4.0) {
            return BitCosts.FLAT;
        }
        float[] row = new float[2 * BitCosts.MAGNITUDES];
        for (int odd = 0; odd < 2; odd++) {
            double sum = 0;
            for (int k = 0; k < BitCosts.MAGNITUDES; k++) {
                double nats = SymbolTable.nats(laplace, deviation, odd == 1, k);
                row[odd * BitCosts.MAGNITUDES + k] = (float) Math.min(nats * BITS_PER_NAT, MAX_COST_BITS);
                sum += nats < NEGLIGIBLE_NATS ? (k == 0 ? 1 : 2) * StrictMath.exp(-nats) : 0;
            }
            float total = (float) Logs.log2(sum);
            for (int k = 0; k < BitCosts.MAGNITUDES; k++) {
                row[odd * BitCosts.MAGNITUDES + k] += total;
            }
        }
        return new BitCosts(null, new float[][] {row});
    }

    /**
     * Writes the scale that fits the indices, and then the indices.
     *
     * @param values what the indices stand for: half-steps if they follow the trellis, and otherwise themselves
     */
    public static void write(RangeEncoder out, int[] indices, int[] values, boolean trellis, boolean laplace) {
        int scale = fit(indices, values, trellis, laplace);
        out.flag(laplace);
        out.signedCount(scale - UNIT_SCALE, 4);
        int shift = shift(scale);
        SymbolTable[] byParity = tables(laplace, scale - shift * SCALES_PER_OCTAVE);
        if (shift == 0) {
            out.symbols(indices, byParity, trellis);
            return;
        }
        int[] high = PARTS.get(indices.length);
        for (int i = 0; i < high.length; i++) {
            high[i] = (indices[i] + (1 << (shift - 1))) >> shift;
        }
        out.symbols(high, byParity, false);
        out.lowBits(indices, shift);
    }

    /** Reads what {@link #write} wrote.
     *
     * @param values receives the half-steps of indices that follow the trellis; otherwise it is the indices' own array
     */
    public static void read(RangeDecoder in, int[] indices, int[] values, boolean trellis) {
        boolean laplace = in.flag(false);
        int scale = in.signedCount(0, 4) + UNIT_SCALE;
        if (scale < 0 || scale > MAX_SCALE) {
            throw new MalformedCodeException("no such table: " + scale);
        }
        int shift = shift(scale);
        in.symbols(indices, values, tables(laplace, scale - shift * SCALES_PER_OCTAVE), trellis && shift == 0);
        if (shift > 0) {
            int[] low = PARTS.get(indices.length);
            in.lowBits(low, shift);
            for (int i = 0; i < indices.length; i++) {
                int lowest = (indices[i] << shift) - (1 << (shift - 1));
                indices[i] = lowest + ((low[i] - lowest) & ((1 << shift) - 1));
            }
            if (trellis) {
                TrellisStates.halfSteps(indices, values);
            }
        }
    }

    /** The scale of the table that suits these indices best. */
    private static int fit(int[] indices, int[] values, boolean trellis, boolean laplace) {
        double sum = laplace ? sumOfMagnitudes(values) : sumOfSquares(values);

        double moment = sum / (trellis ? (laplace ? 2 : 4) : 1) / indices.length;
        int scale = scaleOf(laplace ? Math.sqrt(2) * moment : Math.sqrt(moment));
        if (scale >= UNIT_SCALE + SCALES_PER_OCTAVE) {
            return scale;
        }
        int odd = 0;
        for (int i = 0, state = 0; trellis && i < Math.min(indices.length, STATE_SAMPLE_LENGTH); i++) {
            odd += state & 1;
            state = TrellisStates.next(state, indices[i]);
        }
        // A narrow sampled distribution has smaller moments than the continuous one of the same scale.
        double share = (double) odd / Math.min(indices.length, STATE_SAMPLE_LENGTH);
        scale = Math.max(0, scale - SCALES_PER_OCTAVE / 2);
        while (moment(laplace, scale, share) * moment(laplace, scale + 1, share) < moment * moment) {
            scale++;
        }
        return scale;
    }

    private static double sumOfMagnitudes(int[] values) {
        long sum = 0;
        for (int value : values) {
            sum += Math.abs(value);
        }
        return (double) sum;
    }

    private static double sumOfSquares(int[] values) {
        // Whole numbers add up faster than doubles. Each half of a square has its own sum, so that neither overflows.
        long high = 0;
        long low = 0;
        for (int value : values) {
            long square = (long) value * value;
            high += square >>> 32;
            low += square & 0xffffffffL;
        }
        return high * 0x1p32 + low;
    }

    private static double moment(boolean laplace, int scale, double oddShare) {
        SymbolTable[] byParity = tables(laplace, scale);
        return (1 - oddShare) * byParity[0].moment() + oddShare * byParity[1].moment();
    }

    private static int scaleOf(double deviation) {
        double scale = UNIT_SCALE + SCALES_PER_OCTAVE * Logs.log2(deviation);
        return (int) Math.round(Math.max(0, Math.min(MAX_SCALE, scale)));
    }

    private static int shift(int scale) {
        return scale < TABLES ? 0 : (scale - TABLES) / SCALES_PER_OCTAVE + 1;
    }

    /** The table for even trellis states, then the one for odd states. */
    private static SymbolTable[] tables(boolean laplace, int scale) {
        int slot = 2 * scale + (laplace ? 1 : 0);
        SymbolTable[] pair = CACHE.get(slot);
        if (pair == null) {
            double deviation = Logs.exp2((double) (scale - UNIT_SCALE) / SCALES_PER_OCTAVE);
            SymbolTable even = new SymbolTable(laplace, deviation, false);
            SymbolTable odd = new SymbolTable(laplace, deviation, true);
            pair = new SymbolTable[] {even, odd};
            CACHE.set(slot, pair);
        }
        return pair;
    }
}
