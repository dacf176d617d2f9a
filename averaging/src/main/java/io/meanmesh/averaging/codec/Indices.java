package io.meanmesh.averaging.codec;

import io.meanmesh.averaging.signal.Scratch;
import org.jspecify.annotations.Nullable;

/**
 * A quantizer's output, in working arrays.
 *
 * @param coded what the entropy coder sends
 * @param values what that stands for: half-steps on the trellis; otherwise steps, in the same array
 */
record Indices(int[] coded, int[] values, boolean trellis) {
    /** Room for one set of indices in each thread. */
    static final class Buffer {
        private final Scratch<int[]> coded = new Scratch<>(int[]::new);
        private final Scratch<int[]> halfSteps = new Scratch<>(int[]::new);

        Indices get(int length, boolean trellis) {
            int[] indices = coded.get(length);
            return new Indices(indices, trellis ? halfSteps.get(length) : indices, trellis);
        }
    }

    boolean allZero() {
        for (int index : coded) {
            if (index != 0) {
                return false;
            }
        }
        return true;
    }

    /** Fills an array with what the indices stand for at a step of this size, less any dither, plus an offset. */
    void multiples(double size, double @Nullable [] dither, double offset, double[] result) {
        double unit = trellis ? size / 2 : size;
        if (dither == null) {
            for (int i = 0; i < result.length; i++) {
                result[i] = values[i] * unit + offset;
            }
        } else {
            for (int i = 0; i < result.length; i++) {
                result[i] = values[i] * unit - size * dither[i] + offset;
            }
        }
    }

    /**
     * The least-squares step for these coefficients. It also leaves the error orthogonal to the value, so that the
     * errors of successive hops are uncorrelated.
     */
    double bestStep(double[] x) {
        double evenProduct = 0;
        double oddProduct = 0;
        double evenPower = 0;
        double oddPower = 0;
        int i = 0;
        for (; i < x.length - 1; i += 2) {
            double even = values[i];
            double odd = values[i + 1];
            evenProduct += even * x[i];
            oddProduct += odd * x[i + 1];
            evenPower += even * even;
            oddPower += odd * odd;
        }
        double last = i < x.length ? values[i] : 0;
        return (trellis ? 2 : 1)
                * (evenProduct + oddProduct + last * x[x.length - 1])
                / (evenPower + oddPower + last * last);
    }
}
