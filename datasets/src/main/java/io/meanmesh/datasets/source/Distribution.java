package io.meanmesh.datasets.source;

/** The shape of a white source's samples. Each has mean 0 and power 1. */
public enum Distribution {
    GAUSSIAN,
    UNIFORM,
    LAPLACE;

    private static final double UNIFORM_WIDTH = Math.sqrt(12);
    private static final double LAPLACE_SCALE = Math.sqrt(0.5);

    /** Turns 64 random bits into a sample. */
    double sample(long bits) {
        return switch (this) {
            case GAUSSIAN -> Ziggurat.GAUSSIAN.sample(bits);
            case UNIFORM -> UNIFORM_WIDTH * (SplitMix.toUniform(bits) - 0.5);
            case LAPLACE -> LAPLACE_SCALE * Ziggurat.LAPLACE.sample(bits);
        };
    }
}
