package io.meanmesh.datasets.source;

import java.util.function.DoubleUnaryOperator;
import java.util.function.LongToDoubleFunction;

/**
 * The ziggurat method (Marsaglia and Tsang, 2000) for a symmetric density. It covers the density with layers of equal
 * area, so that about 98 samples in 100 cost one multiplication and no call of the slow {@link StrictMath}.
 */
final class Ziggurat {
    private static final int LAYERS = 256;
    // Where the tail starts. With the layer areas below, these make 256 equal layers cover each density exactly.
    private static final double GAUSSIAN_TAIL = 3.654152885361009;
    private static final double LAPLACE_TAIL = 7.69711747013105;

    /** Variance 1. */
    static final Ziggurat GAUSSIAN = new Ziggurat(
            x -> StrictMath.exp(-x * x / 2),
            y -> Math.sqrt(-2 * StrictMath.log(y)),
            GAUSSIAN_TAIL,
            4.92867323399e-3,
            Ziggurat::gaussianTail);

    /** Scale 1, so variance 2. */
    static final Ziggurat LAPLACE = new Ziggurat(
            x -> StrictMath.exp(-x),
            y -> -StrictMath.log(y),
            LAPLACE_TAIL,
            3.949659822581557e-3,
            key -> LAPLACE_TAIL + exponential(key, 0));

    private final double[] width = new double[LAYERS + 1];
    private final double[] height = new double[LAYERS + 1];
    private final DoubleUnaryOperator density;
    private final LongToDoubleFunction tail;

    private Ziggurat(
            DoubleUnaryOperator density,
            DoubleUnaryOperator inverse,
            double tailStart,
            double layerArea,
            LongToDoubleFunction tail) {
        this.density = density;
        this.tail = tail;
        width[1] = tailStart;
        height[1] = density.applyAsDouble(tailStart);
        width[0] = layerArea / height[1];
        for (int i = 2; i < LAYERS; i++) {
            height[i] = height[i - 1] + layerArea / width[i - 1];
            width[i] = inverse.applyAsDouble(height[i]);
        }
        height[LAYERS] = 1;
    }

    /** Turns 64 random bits into a sample: the low 8 pick a layer, and the top 53 a signed offset in it. */
    double sample(long bits) {
        int layer = (int) bits & (LAYERS - 1);
        double x = (bits >> 11) * 0x1p-52 * width[layer];
        return Math.abs(x) < width[layer + 1] ? x : sampleEdge(bits, layer, x);
    }

    private double sampleEdge(long bits, int layer, double x) {
        if (layer == 0) {
            return Math.copySign(tail.applyAsDouble(bits), x);
        }
        double y = height[layer] + SplitMix.toUniform(SplitMix.at(bits, 0)) * (height[layer + 1] - height[layer]);
        return y < density.applyAsDouble(Math.abs(x)) ? x : sample(SplitMix.at(bits, 1));
    }

    private static double gaussianTail(long key) {
        for (long i = 0; ; i += 2) {
            double x = exponential(key, i) / GAUSSIAN_TAIL;
            if (2 * exponential(key, i + 1) > x * x) {
                return GAUSSIAN_TAIL + x;
            }
        }
    }

    private static double exponential(long key, long index) {
        return -StrictMath.log(SplitMix.toUniform(SplitMix.at(key, index)));
    }
}
