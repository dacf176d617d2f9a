package io.meanmesh.averaging.live;

/**
 * How a correction sets a belief's slope: to {@code gain} × change / (samples + {@code damping}) + {@code memory} × the
 * old slope. The change is that since the correction before, so many samples ago.
 */
public record Trend(double gain, double damping, double memory) {
    /** For a belief about a signal. From a search on indoor temperatures, whose minimum is flat. */
    public static final Trend FOLLOWING = new Trend(0.9, 1, 0);

    /** For a belief that feeds back into its own signal, which a quick slope would set swinging. */
    public static final Trend GENTLE = new Trend(0.6, 8, 0.35);
}
