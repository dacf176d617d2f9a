package io.meanmesh.averaging.entropy;

/**
 * The frequencies of one sampled Gaussian or Laplace distribution over the indices within ±maxIndex, and of an escape
 * symbol for the others.
 */
final class SymbolTable {
    private static final int TOTAL = 1 << RangeCoder.PRECISION;
    /** The decoder's lookup table has one entry for every 2 to this power counts. */
    private static final int LOOKUP_SHIFT = 4;
    /**
     * The zero of an odd trellis state lies close to its neighbours, and only pays at low rates. Its weight is e to the
     * minus this, so that it takes little probability at other rates.
     */
    private static final double ODD_ZERO_NATS = 3;

    /** A table covers this many standard deviations. Beyond them, a Gaussian has less than one of the 2¹⁶ counts. */
    private static final int GAUSSIAN_RANGE = 5;

    /** The same for the heavier tails of a Laplace distribution. */
    private static final int LAPLACE_RANGE = 8;

    private final int maxIndex;
    private final int[] starts;
    private final short[] lookup = new short[TOTAL >> LOOKUP_SHIFT];
    private final double moment;

    SymbolTable(boolean laplace, double deviation, boolean odd) {
        maxIndex = 1 + (int) Math.ceil(deviation * (laplace ? LAPLACE_RANGE : GAUSSIAN_RANGE));
        double[] weights = new double[2 * maxIndex + 1];
        double sum = 0;
        double weighted = 0;
        for (int k = -maxIndex; k <= maxIndex; k++) {
            double value = k == 0 ? 0 : Math.abs(k) - (odd ? 0.5 : 0);
            // StrictMath: both ends must build the same table.
            weights[k + maxIndex] = StrictMath.exp(-nats(laplace, deviation, odd, Math.abs(k)));
            sum += weights[k + maxIndex];
            weighted += weights[k + maxIndex] * (laplace ? value : value * value);
        }
        moment = weighted / sum;
        int[] frequencies = new int[weights.length + 1];
        int spare = TOTAL;
        for (int s = 0; s < frequencies.length; s++) {
            frequencies[s] = s < weights.length ? Math.max(1, (int) Math.round(weights[s] / sum * TOTAL)) : 2;
            spare -= frequencies[s];
        }
        frequencies[odd && frequencies[maxIndex + 1] > frequencies[maxIndex] ? maxIndex + 1 : maxIndex] += spare;
        starts = new int[frequencies.length + 1];
        for (int s = 0; s < frequencies.length; s++) {
            starts[s + 1] = starts[s] + frequencies[s];
        }
        for (int slot = 0, s = 0; slot < lookup.length; slot++) {
            while (starts[s + 1] <= slot << LOOKUP_SHIFT) {
                s++;
            }
            lookup[slot] = (short) s;
        }
    }

    /** The mean magnitude (Laplace) or mean square (Gaussian). Matching it gives the table of greatest likelihood. */
    double moment() {
        return moment;
    }

    /** The negative natural logarithm of a magnitude's weight. */
    static double nats(boolean laplace, double deviation, boolean odd, int magnitude) {
        if (magnitude == 0) {
            return odd ? ODD_ZERO_NATS : 0;
        }
        double z = (magnitude - (odd ? 0.5 : 0)) / deviation;
        return laplace ? Math.sqrt(2) * z : z * z / 2;
    }

    void write(RangeEncoder out, int index) {
        boolean escapes = Math.abs(index) > maxIndex;
        int s = escapes ? 2 * maxIndex + 1 : index + maxIndex;
        out.symbol(starts[s], starts[s + 1] - starts[s]);
        if (escapes) {
            out.number(index - (long) Integer.signum(index) * maxIndex);
        }
    }

    int read(RangeDecoder in) {
        int slot = in.peek();
        int s = lookup[slot >> LOOKUP_SHIFT];
        while (starts[s + 1] <= slot) {
            s++;
        }
        in.symbol(starts[s], starts[s + 1] - starts[s]);
        if (s <= 2 * maxIndex) {
            return s - maxIndex;
        }
        int beyond = (int) in.number(0);
        return beyond + Integer.signum(beyond) * maxIndex;
    }
}
