package io.meanmesh.averaging.audit;

/**
 * An audited mean square, and how far off it may be.
 *
 * @param deviation the standard deviation of the audit's own error
 */
public record Measure(double value, double deviation) {
    /**
     * The mean square of a sum of vectors. The squares of the parts are known exactly. The products between them come
     * from sketches, and are mostly the sketches' own noise unless the parts are really correlated.
     *
     * @param squares the exact sum of the parts' squares
     * @param products the sketched sum of their products
     * @param shared the part of {@code squares} that has products with others at all
     * @param rounding the sketches' rounding noise, relative to their squared norms
     * @param threshold the parts count as uncorrelated while the products are within this many standard deviations of
     *     0; pass 0 if they are known to be correlated
     */
    public static Measure ofSum(
            double squares,
            double products,
            double shared,
            double rounding,
            int length,
            int buckets,
            double threshold) {
        double size = CountSketch.size(length, buckets);
        double sketching = CountSketch.uncertainty(length, buckets);
        double chanceCorrelation = shared * Math.sqrt(2.0 / length);
        double noise = deviation(shared, shared * rounding, sketching, size);
        if (threshold == 0 || Math.abs(products) > threshold * StrictMath.hypot(chanceCorrelation, noise)) {
            double whole = Math.max(0, shared + products);
            return new Measure(Math.max(0, squares + products), deviation(whole, shared * rounding, sketching, size));
        }
        double weight = chanceCorrelation == 0
                ? 0
                : chanceCorrelation * chanceCorrelation / (chanceCorrelation * chanceCorrelation + noise * noise);
        return new Measure(Math.max(0, squares + weight * products), Math.sqrt(weight) * noise);
    }

    private static double deviation(double power, double rounding, double sketching, double size) {
        return Math.sqrt(power * power * sketching * sketching + 2 * rounding * (2 * power + rounding) / size);
    }

    /** The value plus one standard deviation. The true value is under it about five times in six. */
    public double likelyAtMost() {
        return value + deviation;
    }
}
