package io.meanmesh.averaging.signal;

import java.util.Arrays;

/** Arithmetic on vectors of equal length. Results are new arrays unless the name says otherwise. */
public final class Vectors {
    private Vectors() {}

    public static double[] filled(int length, double value) {
        double[] x = new double[length];
        Arrays.fill(x, value);
        return x;
    }

    /**
     * The mean, exact for a constant vector. Both ends of a link take it of a reference, so its rounding is part of the
     * format.
     */
    public static double mean(double[] x) {
        double first = x[0];
        double even = 0;
        double odd = 0;
        int i = 0;
        for (; i < x.length - 1; i += 2) {
            even += x[i] - first;
            odd += x[i + 1] - first;
        }
        return first + (even + odd + (i < x.length ? x[i] - first : 0)) / x.length;
    }

    public static double dot(double[] x, double[] y) {
        return dot(x, y, 0, x.length);
    }

    /** The inner product of one stretch of both vectors. */
    public static double dot(double[] x, double[] y, int from, int to) {
        // Four independent sums run faster than one, and the JIT may not split a floating-point sum itself.
        double first = 0;
        double second = 0;
        double third = 0;
        double fourth = 0;
        int i = from;
        for (; i < to - 3; i += 4) {
            first += x[i] * y[i];
            second += x[i + 1] * y[i + 1];
            third += x[i + 2] * y[i + 2];
            fourth += x[i + 3] * y[i + 3];
        }
        for (; i < to; i++) {
            first += x[i] * y[i];
        }
        return first + second + (third + fourth);
    }

    public static double meanSquare(double[] x) {
        return dot(x, x) / x.length;
    }

    public static double variance(double[] x) {
        double mean = mean(x);
        double even = 0;
        double odd = 0;
        int i = 0;
        for (; i < x.length - 1; i += 2) {
            double a = x[i] - mean;
            double b = x[i + 1] - mean;
            even += a * a;
            odd += b * b;
        }
        double last = i < x.length ? x[i] - mean : 0;
        return (even + odd + last * last) / x.length;
    }

    public static double squaredDistance(double[] x, double[] y) {
        double even = 0;
        double odd = 0;
        int i = 0;
        for (; i < x.length - 1; i += 2) {
            double a = x[i] - y[i];
            double b = x[i + 1] - y[i + 1];
            even += a * a;
            odd += b * b;
        }
        double last = i < x.length ? x[i] - y[i] : 0;
        return even + odd + last * last;
    }

    /** The correlation of a zero-mean vector with itself, some samples later; 0 for a vector of zeros. */
    public static double autocorrelation(double[] x, int lag) {
        double sum = 0;
        for (int i = lag; i < x.length; i++) {
            sum += x[i] * x[i - lag];
        }
        return sum == 0 ? 0 : sum / dot(x, x);
    }

    public static double[] centred(double[] x) {
        return shifted(x, -mean(x));
    }

    public static double[] shifted(double[] x, double offset) {
        double[] result = new double[x.length];
        for (int i = 0; i < x.length; i++) {
            result[i] = x[i] + offset;
        }
        return result;
    }

    public static double[] scaled(double[] x, double factor) {
        double[] result = new double[x.length];
        for (int i = 0; i < x.length; i++) {
            result[i] = x[i] * factor;
        }
        return result;
    }

    /** x + factor · y. */
    public static double[] plus(double[] x, double factor, double[] y) {
        return plus(x, factor, y, new double[x.length]);
    }

    /** The same, into a given array, which is returned. */
    public static double[] plus(double[] x, double factor, double[] y, double[] result) {
        for (int i = 0; i < x.length; i++) {
            result[i] = x[i] + factor * y[i];
        }
        return result;
    }

    public static double[] minus(double[] x, double[] y) {
        return plus(x, -1, y);
    }

    /** x += factor · y. */
    public static void addInPlace(double[] x, double factor, double[] y) {
        for (int i = 0; i < x.length; i++) {
            x[i] += factor * y[i];
        }
    }
}
