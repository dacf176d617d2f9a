package io.meanmesh.averaging.codec;

import io.meanmesh.averaging.signal.Logs;
import java.util.stream.IntStream;

/**
 * How many syndrome bits of each bit plane a coset description has sent after each attempt. Every failed attempt
 * assumes a wider gap, slowly at first, since a failure is most often due to chance or to a slightly wrong sketch.
 *
 * @param logDeviation 16 log₂ of the standard deviation between an index and the receiver's guess at it, as first
 *     assumed. The thresholds below are in the same units, relative to a plane's spacing.
 */
record SyndromeLengths(int length, int logDeviation) {
    static final int PLANES = 31;
    static final int UNITS_PER_OCTAVE = 16;

    /** From this deviation up (0.74 spacings), a plane is almost random to the receiver, and is sent as it is. */
    private static final int RAW_THRESHOLD = -7;
    /**
     * Below this deviation (0.1 spacing), the receiver knows a plane but for outliers, and nothing is sent at first.
     */
    private static final int CERTAIN_THRESHOLD = -54;

    /**
     * A polar code of 4,096 bits needs this times √(H (1 − H)) beyond the entropy H. Sending less costs as much in
     * retries as it saves.
     */
    private static final double POLAR_LOSS = 0.14;

    /** What each of the first attempts adds to the assumed log deviation. Later ones add 2, 4, 8… octaves. */
    private static final int[] WIDENING = {0, 1, 2, 3, 5, 8, 12, 20};

    private static final double[] ENTROPIES = IntStream.range(CERTAIN_THRESHOLD, RAW_THRESHOLD)
            .mapToDouble(SyndromeLengths::parityEntropy)
            .toArray();

    /** The low planes that need no code. */
    int rawPlanes() {
        return Math.max(0, Math.min(PLANES, Math.floorDiv(logDeviation - RAW_THRESHOLD, UNITS_PER_OCTAVE) + 1));
    }

    PolarCode code(int plane) {
        return PolarCode.of(length, entropy(logDeviation - plane * UNITS_PER_OCTAVE));
    }

    /** The syndrome bits of a plane that have been sent after an attempt, counted from 0. */
    int bitsSent(int plane, int attempt) {
        if (attempt < 0) {
            return 0;
        }
        int widening = attempt < WIDENING.length
                ? WIDENING[attempt]
                : UNITS_PER_OCTAVE << Math.min(6, attempt - WIDENING.length + 1);
        int planeDeviation = logDeviation + widening - plane * UNITS_PER_OCTAVE;
        // Outliers upset a few bits of high planes, which a few syndrome bits locate.
        int threshold = CERTAIN_THRESHOLD - Math.max(0, attempt - 2) * UNITS_PER_OCTAVE;
        if (planeDeviation < threshold) {
            return 0;
        }
        double entropy = entropy(planeDeviation);
        // The loss falls as about the fourth root of the length.
        double loss = POLAR_LOSS * Math.sqrt(entropy * (1 - entropy)) * Math.sqrt(Math.sqrt(4096.0 / length));
        double outlierBits = (1 + Logs.log2(length)) * (1 + attempt * attempt / 4.0);
        return (int) Math.min(length, Math.ceil(length * (entropy + loss) + outlierBits));
    }

    /** The bits of all planes after an attempt. */
    long totalBits(int attempt) {
        return (long) rawPlanes() * length
                + IntStream.range(rawPlanes(), PLANES)
                        .mapToLong(plane -> bitsSent(plane, attempt))
                        .sum();
    }

    private static double entropy(int logDeviation) {
        return logDeviation >= RAW_THRESHOLD
                ? 1
                : logDeviation < CERTAIN_THRESHOLD ? 0 : ENTROPIES[logDeviation - CERTAIN_THRESHOLD];
    }

    /** The entropy of a whole number's parity, seen through Gaussian noise of this log deviation. */
    private static double parityEntropy(int logDeviation) {
        double deviation = Logs.exp2((double) logDeviation / UNITS_PER_OCTAVE);
        double total = 0;
        double entropy = 0;
        for (double offset = 1.0 / 128; offset < 1; offset += 1.0 / 64) {
            double[] densities = new double[2];
            for (int k = -4; k <= 5; k++) {
                densities[k & 1] += StrictMath.exp(-(offset - k) * (offset - k) / (2 * deviation * deviation));
            }
            total += densities[0];
            entropy += densities[0] * Logs.log2(1 + densities[1] / densities[0]);
        }
        return entropy / total;
    }
}
