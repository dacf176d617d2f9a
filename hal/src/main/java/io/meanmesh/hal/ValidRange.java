package io.meanmesh.hal;

/** The value of {@code --valid-range}: readings outside it count as missing. Either end may be infinite. */
public record ValidRange(double low, double high) {
    public static final ValidRange ALL = new ValidRange(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);

    public boolean contains(double reading) {
        return reading >= low && reading <= high;
    }
}
