package io.meanmesh.averaging.entropy;

/**
 * The frequencies of one sampled Gaussian or Laplace distribution over the indices within ±maxIndex, and of an escape
 * symbol for the others.
 */
final class SymbolTable {
    private static final int TOTAL = 1 << RangeCoder.PRECISION;
    /** The decoder's lookup table has one entry for every 2 to this power counts. */
    static final int LOOKUP_SHIFT = 5;

    static final int ENTRIES = TOTAL >> LOOKUP_SHIFT;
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

    /** By symbol, the counts that it owns: their start in the upper half, and their number in the lower. */
    private final int[] spans;

    private final short[] lookup = new short[ENTRIES];

    /** That symbol's start and frequency, which spares the decoder waiting for one load before the next. */
    private final char[] lookupStarts = new char[ENTRIES];

    private final char[] lookupFrequencies = new char[ENTRIES];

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
        spans = new int[frequencies.length];
        for (int s = 0, start = 0; s < spans.length; start += frequencies[s++]) {
            spans[s] = start << RangeCoder.PRECISION | frequencies[s];
        }
        for (int entry = 0, s = 0; entry < lookup.length; entry++) {
            s = search(s, entry << LOOKUP_SHIFT);
            lookup[entry] = (short) s;
            lookupStarts[entry] = (char) start(spans[s]);
            lookupFrequencies[entry] = (char) frequency(spans[s]);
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

    /** Symbol s stands for index s − maxIndex, and the one after the last index is the escape. */
    int maxIndex() {
        return maxIndex;
    }

    int span(int symbol) {
        return spans[symbol];
    }

    /** The symbol that owns the first count of an entry. */
    int guess(int entry) {
        return lookup[entry];
    }

    int startOfGuess(int entry) {
        return lookupStarts[entry];
    }

    int frequencyOfGuess(int entry) {
        return lookupFrequencies[entry];
    }

    /** The symbol that owns a count, which is not before the given one. */
    int search(int from, int count) {
        int symbol = from;
        while (start(spans[symbol]) + frequency(spans[symbol]) <= count) {
            symbol++;
        }
        return symbol;
    }

    static int start(int span) {
        return span >>> RangeCoder.PRECISION;
    }

    static int frequency(int span) {
        return span & (TOTAL - 1);
    }
}
