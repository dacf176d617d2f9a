package io.meanmesh.averaging.audit;

import io.meanmesh.averaging.signal.SplitMix;
import io.meanmesh.averaging.signal.Vectors;

/**
 * A seeded count sketch. It is linear, and its squared norm estimates the signal's mean square to about √(2 / buckets).
 *
 * <p>Entry 0 is the signal's exact mean, so that an offset adds no noise. The rest is cut into rows of as many samples
 * as there are buckets; each row is rotated by a random amount, given random signs, and added on. A signal no longer
 * than the number of buckets is kept whole.
 */
public final class CountSketch {
    private CountSketch() {}

    /** How many entries a sketch has. */
    public static int size(int length, int buckets) {
        return length <= buckets ? length : buckets + 1;
    }

    /** The standard deviation of the estimate of a mean square, relative to that mean square. */
    public static double uncertainty(int length, int buckets) {
        return length <= buckets ? 0 : Math.sqrt(2.0 / buckets - 2.0 / length);
    }

    public static double[] of(double[] signal, int buckets, long seed) {
        double scale = 1 / Math.sqrt(signal.length);
        if (signal.length <= buckets) {
            return Vectors.scaled(signal, scale);
        }
        double mean = Vectors.mean(signal);
        SplitMix random = new SplitMix(seed);
        double[] unwrapped = new double[2 * buckets];
        for (int row = 0; row < signal.length; row += buckets) {
            int rotation = random.nextInt(buckets) - row;
            int end = Math.min(row + buckets, signal.length);
            for (int word = row; word < end; word += Long.SIZE) {
                long signs = random.nextLong();
                for (int i = word, stop = Math.min(word + Long.SIZE, end); i < stop; i++, signs <<= 1) {
                    long bits = Double.doubleToRawLongBits(signal[i] - mean) ^ (signs & Long.MIN_VALUE);
                    unwrapped[i + rotation] += Double.longBitsToDouble(bits);
                }
            }
        }
        double[] sketch = new double[buckets + 1];
        sketch[0] = mean;
        for (int bucket = 0; bucket < buckets; bucket++) {
            sketch[bucket + 1] = (unwrapped[bucket] + unwrapped[bucket + buckets]) * scale;
        }
        return sketch;
    }
}
