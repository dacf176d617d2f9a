package io.meanmesh.averaging.entropy;

import io.meanmesh.averaging.signal.Logs;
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
    private static final AtomicReferenceArray<TablePair> CACHE = new AtomicReferenceArray<>(2 * TABLES);

    private static final int CHUNK_LENGTH = 64;
    private static final double BITS_PER_NAT = 1.4427;
    /** About what an escape costs. */
    private static final double MAX_COST_BITS = 22;

    /** The share of odd trellis states is estimated from this many indices. */
    private static final int STATE_SAMPLE_LENGTH = 1024;

    /** Weights under e to the minus this are left out of the sum that normalises the costs, to save time. */
    private static final double NEGLIGIBLE_NATS = 6;

    private record TablePair(SymbolTable even, SymbolTable odd) {}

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

    public static void write(RangeEncoder out, int[] indices, boolean trellis, boolean laplace) {
        int scale = fit(indices, trellis, laplace);
        out.flag(laplace);
        out.signedCount(scale - UNIT_SCALE, 4);
        int shift = shift(scale);
        TablePair pair = tables(laplace, scale - shift * SCALES_PER_OCTAVE);
        if (shift > 0) {
            for (int index : indices) {
                pair.even().write(out, (index + (1 << (shift - 1))) >> shift);
            }
            out.lowBits(indices, shift);
            return;
        }
        SymbolTable[] byParity = {pair.even(), pair.odd()};
        int state = 0;
        for (int index : indices) {
            byParity[state & 1].write(out, index);
            state = trellis ? TrellisStates.next(state, index) : 0;
        }
    }

    public static int[] read(RangeDecoder in, int length, boolean trellis) {
        boolean laplace = in.flag(false);
        int scale = in.signedCount(0, 4) + UNIT_SCALE;
        if (scale < 0 || scale > MAX_SCALE) {
            throw new MalformedCodeException("no such table: " + scale);
        }
        int shift = shift(scale);
        TablePair pair = tables(laplace, scale - shift * SCALES_PER_OCTAVE);
        int[] indices = new int[length];
        if (shift > 0) {
            for (int i = 0; i < length; i++) {
                indices[i] = (pair.even().read(in) << shift) - (1 << (shift - 1));
            }
            int[] low = in.lowBits(length, shift);
            for (int i = 0; i < length; i++) {
                indices[i] += (low[i] - indices[i]) & ((1 << shift) - 1);
            }
            return indices;
        }
        SymbolTable[] byParity = {pair.even(), pair.odd()};
        int state = 0;
        for (int i = 0; i < length; i++) {
            indices[i] = byParity[state & 1].read(in);
            state = trellis ? TrellisStates.next(state, indices[i]) : 0;
        }
        return indices;
    }

    /** The scale of the table that suits these indices best. */
    private static int fit(int[] indices, boolean trellis, boolean laplace) {
        int[] values = trellis ? TrellisStates.halfSteps(indices) : indices;
        double sum = 0;
        int odd = 0;
        // Whole numbers add up faster, and in stretches this short cannot overflow.
        for (int from = 0; from < values.length; from += CHUNK_LENGTH) {
            long part = 0;
            for (int i = from, to = Math.min(values.length, from + CHUNK_LENGTH); i < to; i++) {
                long magnitude = Math.abs(values[i]);
                part += laplace ? magnitude : magnitude * magnitude;
            }
            sum += (double) part;
        }
        for (int i = 0, state = 0; trellis && i < Math.min(indices.length, STATE_SAMPLE_LENGTH); i++) {
            odd += state & 1;
            state = TrellisStates.next(state, indices[i]);
        }
        double moment = sum / (trellis ? (laplace ? 2 : 4) : 1) / indices.length;
        int scale = scaleOf(laplace ? Math.sqrt(2) * moment : Math.sqrt(moment));
        if (scale >= UNIT_SCALE + SCALES_PER_OCTAVE) {
            return scale;
        }
        // A narrow sampled distribution has smaller moments than the continuous one of the same scale.
        double share = (double) odd / Math.min(indices.length, STATE_SAMPLE_LENGTH);
        scale = Math.max(0, scale - SCALES_PER_OCTAVE / 2);
        while (moment(laplace, scale, share) * moment(laplace, scale + 1, share) < moment * moment) {
            scale++;
        }
        return scale;
    }

    private static double moment(boolean laplace, int scale, double oddShare) {
        TablePair pair = tables(laplace, scale);
        return (1 - oddShare) * pair.even().moment() + oddShare * pair.odd().moment();
    }

    private static int scaleOf(double deviation) {
        double scale = UNIT_SCALE + SCALES_PER_OCTAVE * Logs.log2(deviation);
        return (int) Math.round(Math.max(0, Math.min(MAX_SCALE, scale)));
    }

    private static int shift(int scale) {
        return scale < TABLES ? 0 : (scale - TABLES) / SCALES_PER_OCTAVE + 1;
    }

    private static TablePair tables(boolean laplace, int scale) {
        int slot = 2 * scale + (laplace ? 1 : 0);
        TablePair pair = CACHE.get(slot);
        if (pair == null) {
            double deviation = Logs.exp2((double) (scale - UNIT_SCALE) / SCALES_PER_OCTAVE);
            SymbolTable even = new SymbolTable(laplace, deviation, false);
            SymbolTable odd = new SymbolTable(laplace, deviation, true);
            pair = new TablePair(even, odd);
            CACHE.set(slot, pair);
        }
        return pair;
    }
}
