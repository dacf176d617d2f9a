package io.meanmesh.averaging.signal;

/**
 * The Cohen-Daubechies-Feauveau 9/7 wavelet, by lifting, with mirrored ends. It takes any length, is close to
 * orthonormal, and needs only sums and products, so that every processor gets the same bits.
 */
public final class Wavelet {
    private static final double[] LIFTING_STEPS = {
        -1.586134342059924, -0.052980118572961, 0.882911075530934, 0.443506852043971
    };
    private static final double GAIN = 1.149604398860241;
    /** The signal is halved until no more than this many coefficients are left. */
    private static final int MAX_COARSEST_BAND = 4;

    private static final Scratch<double[]> WORK = new Scratch<>(double[]::new);

    private Wavelet() {}

    /** Where each band starts, coarsest first, then the length. */
    public static int[] edges(int length) {
        int levels = 0;
        for (int n = length; n > MAX_COARSEST_BAND; n = (n + 1) / 2) {
            levels++;
        }
        int[] edges = new int[levels + 2];
        for (int band = levels + 1, n = length; band > 0; band--, n = (n + 1) / 2) {
            edges[band] = n;
        }
        return edges;
    }

    public static void forwardInPlace(double[] x) {
        int[] edges = edges(x.length);
        double[] work = WORK.atLeast(x.length);
        for (int band = edges.length - 1; band > 1; band--) {
            int n = edges[band];
            System.arraycopy(x, 0, work, 0, n);
            for (int pass = 0; pass < LIFTING_STEPS.length; pass++) {
                lift(work, n, 1 - pass % 2, LIFTING_STEPS[pass]);
            }
            int low = edges[band - 1];
            for (int i = 0; i < low; i++) {
                x[i] = work[2 * i] * GAIN;
            }
            for (int i = low; i < n; i++) {
                x[i] = work[2 * (i - low) + 1] * (1 / GAIN);
            }
        }
    }

    public static void inverseInPlace(double[] x) {
        int[] edges = edges(x.length);
        double[] work = WORK.atLeast(x.length);
        for (int band = 2; band < edges.length; band++) {
            int n = edges[band];
            int low = edges[band - 1];
            for (int i = 0; i < low; i++) {
                work[2 * i] = x[i] * (1 / GAIN);
            }
            for (int i = low; i < n; i++) {
                work[2 * (i - low) + 1] = x[i] * GAIN;
            }
            for (int pass = LIFTING_STEPS.length - 1; pass >= 0; pass--) {
                lift(work, n, 1 - pass % 2, -LIFTING_STEPS[pass]);
            }
            System.arraycopy(work, 0, x, 0, n);
        }
    }

    /** Adds to every sample of one parity a multiple of its two neighbours. */
    private static void lift(double[] x, int n, int parity, double factor) {
        if (parity == 0) {
            x[0] += 2 * factor * x[1];
        }
        int i = 2 - parity;
        for (; i + 1 < n; i += 2) {
            x[i] += factor * (x[i - 1] + x[i + 1]);
        }
        if (i < n) {
            x[i] += 2 * factor * x[i - 1];
        }
    }
}
