package io.meanmesh.averaging.codec;

import io.meanmesh.averaging.entropy.BitCosts;
import io.meanmesh.averaging.entropy.ContextModel;
import io.meanmesh.averaging.entropy.TableModel;
import io.meanmesh.averaging.signal.Logs;
import io.meanmesh.averaging.signal.Scratch;
import io.meanmesh.averaging.signal.Vectors;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * A signal made ready for quantizing in one {@link CodingMode}, which can then be tried at any level. The level is the
 * error that a coefficient well above the step would be left with, as the water level is in reverse water-filling;
 * smaller coefficients are left with less.
 */
final class PreparedSignal {
    /** The squared error that a bit is worth, at level 1: the slope of the Gaussian distortion-rate curve, 2 ln 2. */
    static final double SLOPE = 1.3863;

    /** Mean magnitude over RMS is 0.80 for a Gaussian and 0.71 for a Laplace distribution. This is halfway between. */
    private static final double LAPLACE_THRESHOLD = 0.755;

    /** Below this ratio the tails are much heavier than a Laplace table's, and the context model is used. */
    private static final double SPIKY_THRESHOLD = 0.6;
    /** Where variance / level is above this, weighing bits against error gains under 0.005 bit. */
    private static final double HIGH_RATE = 50;

    /** Under this many bits a sample the trellis gains nothing, and its rate moves in jumps. */
    private static final double MIN_TRELLIS_RATE = 0.35;

    /** About the same limit, as the error over the variance. */
    private static final double MAX_TRELLIS_NOISE = 0.65;

    /**
     * The trellis is not used under a cap of this many bits or fewer, where a jump in its rate would waste much of the
     * cap.
     */
    private static final double MIN_TRELLIS_BITS = 128;

    /**
     * Weighing bits against error raises the trellis's error by about this times level / variance. It only sets the
     * first trial of {@link RateControl}, as do the four constants below.
     */
    private static final double TRELLIS_EXCESS_ERROR = 0.42;

    /** The same for the scalar quantizer. */
    private static final double SCALAR_EXCESS_ERROR = 0.85;

    /**
     * In the model, a coefficient whose square is under this many levels is dropped: about three quarters of a step.
     */
    private static final double DEAD_ZONE = 7;

    /** The passes that fit the level to that model. */
    private static final int MODEL_PASSES = 4;

    /** The error grows more slowly than the level, so each pass corrects the level by this power of the miss. */
    private static final double MODEL_EXPONENT = 1.3;

    private static final Scratch<double[]> DITHERED = new Scratch<>(double[]::new);

    private final double[] signal;
    private final Workspace workspace;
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
    /** The coefficients' mean magnitude over their RMS. */
    private final double shape;

    private final double correlation;
    private final double power;

    /** The trial whose value is in the workspace; null before the first. */
    private @Nullable Trial evaluated;

    /** One way to code the signal. Its error and its bytes are worked out when first asked for. */
    final class Trial {
        private final QuantizedSignal quantized;
        private final Indices.Buffer buffer;
        private double error = Double.NaN;
        private byte @Nullable [] code;

        private Trial(QuantizedSignal quantized, Indices.Buffer buffer) {
            this.quantized = quantized;
            this.buffer = buffer;
        }

        /** A new array. */
        double[] value() {
            return evaluate().clone();
        }

        private double[] evaluate() {
            double[] value = workspace.value().get(signal.length);
            if (!equals(evaluated)) {
                quantized.value(shared, dither, value);
                evaluated = this;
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
            if (Double.isNaN(error)) {
                error = Vectors.squaredDistance(signal, evaluate()) / signal.length;
            }
            return error;
        }
    }

    PreparedSignal(double[] signal, CodingMode mode, Request request, Shared shared, boolean trellis) {
        this.signal = signal;
        this.shared = shared;
        workspace = Workspace.of(mode);
        basis = TransformBasis.of(mode, shared);
        dither = request.unbiased() ? Dither.samples(shared) : null;
        double ownMean = Vectors.mean(signal);
        double[] x = basis.coefficients(signal, ownMean, workspace.coefficients());
        double ownVariance = Vectors.meanSquare(x);
        double level = Math.max(request.noise(), ownVariance * Logs.exp2(-2.0 * request.maxBits() / x.length - 4));
        prediction = ReferencePrediction.fit(
                basis, x, ownMean, Math.sqrt(level / ScalarQuantizer.NOISE) + Double.MIN_NORMAL);
        prediction.addInPlace(x, -1);
        variance = shared.reference() == null ? ownVariance : Vectors.meanSquare(x);
        double offset = ownMean - prediction.mean();
        // A mean that is no more than chance costs less in the samples than in the header.
        meanInSamples = mode == CodingMode.WHITE
                && x.length * offset * offset < ReferencePrediction.SIGNIFICANT_MEAN * variance
                && variance > request.noise();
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

        this.trellis = trellis
                && request.maxBits() > Math.max(MIN_TRELLIS_BITS, MIN_TRELLIS_RATE * x.length)
                && request.noise() < MAX_TRELLIS_NOISE * variance;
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

    /** The signal's mean square, which is the error of sending nothing. */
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

    /** Above this level, nothing at all is worth sending. */
    double maxLevel() {
        return Math.max(minLevel(), 4 * Math.max(peak * peak, mean * mean * signal.length));
    }

    /** The level that should leave about this error, by a cheap model of the quantizer. */
    double levelFor(double noise) {
        if (dither != null || (basis.mode() == CodingMode.WHITE && variance > HIGH_RATE * noise)) {
            return noise;
        }
        if (basis.mode() == CodingMode.WHITE) {

            return noise / (1 + (trellis ? TRELLIS_EXCESS_ERROR : SCALAR_EXCESS_ERROR) * Math.min(1, noise / variance));
        }
        double level = noise;
        for (int pass = 0; pass < MODEL_PASSES && variance > noise; pass++) {
            double deadZone = DEAD_ZONE * level;
            double error = 0;
            for (double x : coefficients) {
                error += x * x < deadZone ? x * x : level;
            }
            level *= Math.min(16, StrictMath.pow(noise * coefficients.length / error, MODEL_EXPONENT));
        }
        return level;
    }

    /**
     * Quantizes the signal at a level.
     *
     * @param kept the one earlier trial that is still needed, if any; the others lose their indices
     */
    Trial at(double level, @Nullable Trial kept) {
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
        Indices.Buffer buffer =
                kept != null && kept.buffer.equals(workspace.first()) ? workspace.second() : workspace.first();
        Indices indices = null;
        if (dither != null && peak > size * 0x1p-16) {
            indices = buffer.get(signal.length, useTrellis);
            if (useTrellis) {
                double[] x = Vectors.plus(coefficients, size, dither, DITHERED.get(signal.length));
                TrellisQuantizer.cheapest(x, size, BitCosts.FLAT, 1, indices);
            } else {
                ScalarQuantizer.nearest(coefficients, dither, size, indices.coded());
            }
        } else if (dither == null && peak > size / 4) {
            indices = buffer.get(signal.length, useTrellis);
            if (highRate && !useTrellis) {
                ScalarQuantizer.nearest(coefficients, size, indices.coded());
            } else {
                quantizeForRate(level, size, indices);
                indices = indices.allZero() ? null : indices;
            }
            if (indices != null && !highRate) {
                step = step.towards(indices.bestStep(coefficients));
                size = step.size();
            }
        }
        double offset = dither == null ? 0 : Dither.mean(shared);
        OptionalLong meanIndex = meanInSamples
                ? OptionalLong.empty()
                : OptionalLong.of(Math.round(mean * Math.sqrt(signal.length) / size + offset));
        return new Trial(new QuantizedSignal(basis, prediction, dither != null, step, meanIndex, indices), buffer);
    }

    /** Quantizes with the rate in mind. */
    private void quantizeForRate(double level, double size, Indices indices) {
        boolean useTrellis = indices.trellis();
        // An ideal Gaussian code's output has power variance − level. This agrees at low levels, and stays above 0.
        double output = variance * variance / (variance + level + level * level / variance);
        boolean white = basis.mode() == CodingMode.WHITE;
        if (white && !useTrellis && !laplace()) {
            // With a Gaussian's bit costs, the cheapest index is the nearest one to the shrunken sample.
            ScalarQuantizer.nearest(coefficients, size * (1 + level / output), indices.coded());
        } else {
            BitCosts bitCosts = white
                    ? TableModel.bitCosts(laplace(), Math.sqrt(output) / size)
                    : ContextModel.bitCosts(coefficients, size, basis.edges(), useTrellis);
            double perBit = SLOPE * level / (size * size);
            if (useTrellis) {
                TrellisQuantizer.cheapest(coefficients, size, bitCosts, perBit, indices);
            } else {
                ScalarQuantizer.cheapest(coefficients, size, bitCosts, perBit, indices.coded());
            }
        }
    }

    private boolean laplace() {
        return shape < LAPLACE_THRESHOLD;
    }
}
