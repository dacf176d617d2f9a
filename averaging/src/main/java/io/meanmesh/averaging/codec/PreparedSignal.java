package io.meanmesh.averaging.codec;

import io.meanmesh.averaging.entropy.BitCosts;
import io.meanmesh.averaging.entropy.ContextModel;
import io.meanmesh.averaging.entropy.TableModel;
import io.meanmesh.averaging.signal.Logs;
import io.meanmesh.averaging.signal.Vectors;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * A signal made ready for quantizing in one {@link CodingMode}, which can then be tried at any level. The level is the error
 * that a coefficient well above the step would be left with; smaller coefficients are left with less.
 */
final class PreparedSignal {
    /** The squared error that a bit is worth, at level 1: the slope of the Gaussian distortion-rate curve, 2 ln 2. */
    static final double SLOPE = 1.3863;

    /** Mean magnitude over RMS is 0.80 for a Gaussian and 0.71 for a Laplace distribution. */
    private static final double LAPLACE_THRESHOLD = 0.755;

    private static final double SPIKY_THRESHOLD = 0.6;
    /** Where variance / level is above this, weighing bits against error gains under 0.005 bit. */
    private static final double HIGH_RATE = 50;

    private final double[] signal;
    private final Shared shared;
    private final TransformBasis basis;
    private final ReferencePrediction prediction;
    private final double[] coefficients;
    private final double @Nullable [] dither;
    private final boolean trellis;
    private final double mean;
    private final boolean meanInSamples;
    private final double variance;
    private final double peak;
    private final double shape;
    private final double correlation;
    private final double power;

    /** One way to code the signal. Its error and its bytes are worked out when first asked for. */
    final class Trial {
        private final QuantizedSignal quantized;
        private double @Nullable [] value;
        private byte @Nullable [] code;

        private Trial(QuantizedSignal quantized) {
            this.quantized = quantized;
        }

        double[] value() {
            if (value == null) {
                value = quantized.value(shared, dither);
            }
            return value;
        }

        byte[] code() {
            if (code == null) {
                code = quantized.write(laplace());
            }
            return code;
        }

        double error() {
            return Vectors.squaredDistance(signal, value()) / signal.length;
        }
    }

    PreparedSignal(double[] signal, CodingMode mode, Request request, Shared shared, boolean trellis) {
        this.signal = signal;
        this.shared = shared;
        basis = new TransformBasis(mode, shared);
        dither = request.unbiased() ? Dither.samples(shared) : null;
        double ownMean = Vectors.mean(signal);
        double[] x = basis.coefficients(signal, ownMean);
        double ownVariance = Vectors.meanSquare(x);
        double level = Math.max(request.noise(), ownVariance * Logs.exp2(-2.0 * request.maxBits() / x.length - 4));
        prediction = ReferencePrediction.fit(
                basis, x, ownMean, Math.sqrt(level / ScalarQuantizer.NOISE) + Double.MIN_NORMAL);
        prediction.addInPlace(x, -1);
        variance = shared.reference() == null ? ownVariance : Vectors.meanSquare(x);
        double offset = ownMean - prediction.mean();
        // A mean that is no more than chance costs less in the samples than in the header.
        meanInSamples =
                mode == CodingMode.WHITE && x.length * offset * offset < 9 * variance && variance > request.noise();
        mean = meanInSamples ? 0 : offset;
        double sum = 0;
        double largest = 0;
        double lagOne = 0;
        double lagTwo = 0;
        double last = 0;
        double beforeLast = 0;
        for (int i = 0; i < x.length; i++) {
            double centred = x[i];
            lagOne += centred * last;
            lagTwo += centred * beforeLast;
            beforeLast = last;
            last = centred;
            x[i] = centred + (offset - mean);
            double magnitude = Math.abs(x[i]);
            sum += magnitude;
            if (magnitude > largest) {
                largest = magnitude;
            }
        }
        coefficients = x;
        // At the lowest rates the trellis gains nothing, and its rate moves in jumps.
        this.trellis =
                trellis && request.maxBits() > Math.max(128, 0.35 * x.length) && request.noise() < 0.65 * variance;
        peak = largest;
        power = ownVariance + ownMean * ownMean;
        correlation = variance == 0 ? 0 : Math.max(Math.abs(lagOne), Math.abs(lagTwo)) / (variance * x.length);
        shape = variance == 0 ? 1 : sum / x.length / Math.sqrt(variance);
    }

    /** Whether a few coefficients hold most of the power, so that no single table suits them. */
    boolean spiky() {
        return shape < SPIKY_THRESHOLD;
    }

    /** The coefficients' correlation at lag 1 or 2, whichever is the stronger. */
    double correlation() {
        return correlation;
    }

    /** The signal's mean square, which is the error of saying nothing. */
    double power() {
        return power;
    }

    double variance() {
        return variance;
    }

    /** Below this level, indices would overflow or doubles run out of digits. */
    double minLevel() {
        double size = Math.abs(mean) + Math.abs(prediction.mean());
        double step = Math.max(peak * 0x1p-26, size * 0x1p-48);
        return Math.max(step * step * ScalarQuantizer.NOISE, 1e-280);
    }

    /** Above this level, nothing at all is worth saying. */
    double maxLevel() {
        return Math.max(minLevel(), 4 * Math.max(peak * peak, mean * mean * signal.length));
    }

    /** The level that should leave about this error, by a cheap model of the quantizer. */
    double levelFor(double noise) {
        if (dither != null || (basis.mode() == CodingMode.WHITE && variance > HIGH_RATE * noise)) {
            return noise;
        }
        if (basis.mode() == CodingMode.WHITE) {
            // Weighing bits against error adds to the error, in proportion to level / variance.
            return noise / (1 + (trellis ? 0.42 : 0.85) * Math.min(1, noise / variance));
        }
        double level = noise;
        for (int pass = 0; pass < 4 && variance > noise; pass++) {
            double deadZone = 7 * level;
            double error = 0;
            for (double x : coefficients) {
                error += x * x < deadZone ? x * x : level;
            }
            level *= Math.min(16, StrictMath.pow(noise * coefficients.length / error, 1.3));
        }
        return level;
    }

    Trial at(double level) {
        boolean white = basis.mode() == CodingMode.WHITE;
        boolean highRate = white && variance > HIGH_RATE * level;
        // At low rates the trellis's error depends on the signal, dither or no dither.
        boolean useTrellis = trellis && (dither == null || highRate);
        double size = Math.sqrt(level / (useTrellis ? TrellisQuantizer.NOISE : ScalarQuantizer.NOISE));
        if (white && useTrellis && !laplace() && variance > level / 4) {
            // At low rates a Gaussian is better served by a wider dead zone than by a wider step.
            size = Math.min(size, 2 * Math.sqrt(variance));
        }
        StepSize step = StepSize.nearest(size, signal.length);
        size = step.size();
        int[] indices = null;
        if (dither != null && peak > size * 0x1p-16) {
            double[] x = Vectors.plus(coefficients, size, dither);
            indices = useTrellis
                    ? TrellisQuantizer.cheapest(x, size, BitCosts.FLAT, 1)
                    : ScalarQuantizer.nearest(x, size);
        } else if (dither == null && peak > size / 4) {
            indices = highRate && !useTrellis
                    ? ScalarQuantizer.nearest(coefficients, size)
                    : quantizeForRate(level, size, useTrellis);
            if (indices != null && !highRate) {
                step = step.towards(bestStep(indices, useTrellis));
                size = step.size();
            }
        }
        double offset = dither == null ? 0 : Dither.mean(shared);
        OptionalLong meanIndex = meanInSamples
                ? OptionalLong.empty()
                : OptionalLong.of(Math.round(mean * Math.sqrt(signal.length) / size + offset));
        return new Trial(new QuantizedSignal(basis, prediction, useTrellis, dither != null, step, meanIndex, indices));
    }

    /** Quantizes with the rate in mind. Null if no index is worth its bits. */
    private int @Nullable [] quantizeForRate(double level, double size, boolean useTrellis) {
        // The best code for a Gaussian puts out variance − level. This is that for low levels, and stays above 0.
        double output = variance * variance / (variance + level + level * level / variance);
        boolean white = basis.mode() == CodingMode.WHITE;
        int[] indices;
        if (white && !useTrellis && !laplace()) {
            // With a Gaussian's prices, the cheapest index is the nearest one to the shrunken sample.
            indices = ScalarQuantizer.nearest(coefficients, size * (1 + level / output));
        } else {
            BitCosts bitCosts = white
                    ? TableModel.bitCosts(laplace(), Math.sqrt(output) / size)
                    : ContextModel.bitCosts(coefficients, size, basis.edges(), useTrellis);
            double perBit = SLOPE * level / (size * size);
            indices = useTrellis
                    ? TrellisQuantizer.cheapest(coefficients, size, bitCosts, perBit)
                    : ScalarQuantizer.cheapest(coefficients, size, bitCosts, perBit);
        }
        for (int index : indices) {
            if (index != 0) {
                return indices;
            }
        }
        return null;
    }

    /**
     * The least-squares step for these indices. It also leaves the error orthogonal to the value, so that the errors of
     * successive hops are uncorrelated.
     */
    private double bestStep(int[] indices, boolean useTrellis) {
        double[] values = QuantizedSignal.multiples(indices, useTrellis, 1);
        return Vectors.dot(values, coefficients) / Vectors.dot(values, values);
    }

    private boolean laplace() {
        return shape < LAPLACE_THRESHOLD;
    }
}
