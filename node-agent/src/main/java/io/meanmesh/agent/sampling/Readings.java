package io.meanmesh.agent.sampling;

import java.util.Arrays;
import java.util.function.IntToLongFunction;

/**
 * One block of a sensor's readings, with its gaps filled.
 *
 * @param values zeros if the sensor gave nothing at all
 * @param missing how many readings the sensor did not give
 */
public record Readings(double[] values, int missing) {
    /** Beyond this, squares would overflow. No sensor means such a value. */
    private static final double MAX_MAGNITUDE = 1e100;

    /**
     * Fills a gap along a straight line, or with the nearest reading at the block's ends. A block with no gap is not
     * copied.
     */
    public static Readings of(double[] samples) {
        return of(samples, index -> index);
    }

    /** The same for samples that are not evenly spaced, given the time of each index. */
    public static Readings of(double[] samples, IntToLongFunction times) {
        int length = samples.length;
        int present = 0;
        while (present < length && !isMissing(samples[present])) {
            present++;
        }
        if (present == length) {
            return new Readings(samples, 0);
        }
        double[] values = new double[length];
        int missing = 0;
        int last = -1;
        for (int i = 0; i < length; i++) {
            double value = samples[i];
            if (isMissing(value)) {
                missing++;
                continue;
            }
            values[i] = value;
            for (int gap = last + 1; gap < i; gap++) {
                values[gap] = last < 0
                        ? value
                        : values[last] + (value - values[last]) * elapsed(times, last, gap) / elapsed(times, last, i);
            }
            last = i;
        }
        if (last >= 0) {
            Arrays.fill(values, last + 1, length, values[last]);
        }
        return new Readings(values, missing);
    }

    private static double elapsed(IntToLongFunction times, int from, int to) {
        return (double) (times.applyAsLong(to) - times.applyAsLong(from));
    }

    public static boolean isMissing(double sample) {
        return !(Math.abs(sample) <= MAX_MAGNITUDE);
    }
}
