package io.meanmesh.averaging.entropy;

/**
 * Walks one band of coefficients and foretells each magnitude from those already coded: the last two, two running
 * means, and the coefficients at the same time in the band above. Plain arithmetic, so both ends get the same bits.
 */
final class MagnitudePredictor {
    /** Keeps the running means from decaying into slow denormal numbers. */
    private static final double FLOOR = 0x1p-10;

    private final float[] magnitudes;
    private final int start;
    private final int parentStart;
    private double last;
    private double beforeLast;
    private double fastMean;
    private double slowMean;

    /**
     * @param edges where each band starts, then the total length
     * @param first the magnitude expected at the start of band 0
     */
    MagnitudePredictor(float[] magnitudes, int[] edges, int band, double first) {
        this.magnitudes = magnitudes;
        start = edges[band];
        parentStart = band == 0 ? 0 : edges[band - 1];
        double guess = first;
        if (band > 0) {
            int count = Math.min(8, start - parentStart);
            double sum = 0;
            for (int i = 0; i < count; i++) {
                sum += magnitudes[parentStart + i];
            }
            guess = 0.4 * sum / count;
        }
        last = guess;
        beforeLast = guess;
        fastMean = guess;
        slowMean = guess;
    }

    double expected(int index) {
        double own = 0.26 * last + 0.12 * beforeLast + 0.24 * fastMean + 0.14 * slowMean + FLOOR;
        if (start == 0) {
            return own / 0.76;
        }
        int parent = Math.min(parentStart + (index - start) / 2, start - 1);
        double around = magnitudes[Math.max(parent - 1, parentStart)] + magnitudes[Math.min(parent + 1, start - 1)];
        return own + 0.08 * magnitudes[parent] + 0.03 * around;
    }

    void record(int index, float magnitude) {
        magnitudes[index] = magnitude;
        beforeLast = last;
        last = magnitude;
        fastMean += (magnitude + FLOOR - fastMean) * 0.2;
        slowMean += (magnitude + FLOOR - slowMean) * 0.03;
    }
}
