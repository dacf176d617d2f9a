package io.meanmesh.averaging.codec;

import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.entropy.RangeCoder;
import io.meanmesh.averaging.signal.Logs;
import io.meanmesh.averaging.signal.Scratch;
import io.meanmesh.averaging.signal.Vectors;

/**
 * How much of the shared reference is taken off a signal before it is quantized. Each band has its own gain, because
 * neighbours share their slow changes but not their noise.
 */
final class ReferencePrediction {
    /** About what it takes to name a gain other than 0 or 1. */
    private static final double GAIN_BITS = 12;

    /** The largest binary exponent of a gain, of either sign, that the format allows. */
    private static final int MAX_PRECISION = 60;

    /** A mean is more than chance if n · mean² is over this many variances: three standard errors. */
    static final double SIGNIFICANT_MEAN = 9;

    private static final Scratch<double[]> RESIDUAL = new Scratch<>(double[]::new);

    private final TransformBasis basis;
    /** The gain of band b is numerators[b] / 2^precisions[b]. */
    private final long[] numerators;

    private final int[] precisions;
    /** Whether the signal's mean is coded as its difference from the reference's mean. */
    private boolean predictsMean;

    /** No prediction. */
    ReferencePrediction(TransformBasis basis) {
        this.basis = basis;
        numerators = new long[basis.edges().length - 1];
        precisions = new int[numerators.length];
    }

    /** The gains that look cheapest for coefficients that will be quantized with about this step. */
    static ReferencePrediction fit(TransformBasis basis, double[] coefficients, double mean, double step) {
        ReferencePrediction prediction = new ReferencePrediction(basis);
        double[] reference = basis.reference();
        if (reference != null) {
            // A mean that is no more than chance is not worth predicting.
            prediction.predictsMean = Math.abs(mean - basis.referenceMean()) < Math.abs(mean)
                    && coefficients.length * mean * mean > SIGNIFICANT_MEAN * Vectors.meanSquare(coefficients);
            for (int band = 0; band < prediction.numerators.length; band++) {
                prediction.fitBand(band, coefficients, reference, step);
            }
        }
        return prediction;
    }

    private void fitBand(int band, double[] x, double[] reference, double step) {
        int from = basis.edges()[band];
        int to = basis.edges()[band + 1];
        double power = Vectors.dot(reference, reference, from, to);
        if (power == 0) {
            return;
        }
        double best = cost(x, reference, 0, from, to, step);
        double unitGainCost = cost(x, reference, 1, from, to, step);
        if (unitGainCost + 1 < best) {
            best = unitGainCost;
            numerators[band] = 1;
        }
        double gain = Vectors.dot(x, reference, from, to) / power;
        double residual = Math.max(0, Vectors.dot(x, x, from, to) - gain * gain * power) / (to - from);
        // Rounding the gain may add about one sample's worth of residual.
        double tolerance = Math.sqrt((8 * residual + step * step) / power);
        int precision = Math.max(-MAX_PRECISION, Math.min(MAX_PRECISION, -Math.getExponent(tolerance)));
        double numerator = Math.rint(Math.scalb(gain, precision));
        if (Math.abs(numerator) < 0x1p40
                && cost(x, reference, Math.scalb(numerator, -precision), from, to, step) + GAIN_BITS < best) {
            numerators[band] = (long) numerator;
            precisions[band] = precision;
        }
    }

    /** Roughly the bits of a band's residual. */
    private double cost(double[] x, double[] reference, double gain, int from, int to, double step) {
        double perStep = 2 / step;
        if (basis.mode() == CodingMode.WHITE) {
            double power = Vectors.meanSquare(Vectors.plus(x, -gain, reference, RESIDUAL.get(x.length)));
            return x.length * Logs.log2(1 + power * perStep * perStep) / 2;
        }
        double bits = 0;
        for (int i = from; i < to; i++) {
            double residual = (x[i] - gain * reference[i]) * perStep;
            bits += Logs.roughLog2(1 + residual * residual);
        }
        return bits / 2;
    }

    /** The mean from which the signal's mean is counted. */
    double mean() {
        return predictsMean ? basis.referenceMean() : 0;
    }

    /** Adds the prediction, times +1 or −1, to coefficients. */
    void addInPlace(double[] coefficients, int sign) {
        double[] reference = basis.reference();
        for (int band = 0; reference != null && band < numerators.length; band++) {
            double gain = sign * Math.scalb((double) numerators[band], -precisions[band]);
            int to = basis.edges()[band + 1];
            for (int i = basis.edges()[band]; gain != 0 && i < to; i++) {
                coefficients[i] += gain * reference[i];
            }
        }
    }

    /** Writes this prediction, or reads into it. */
    void code(RangeCoder coder) {
        if (basis.reference() == null) {
            return;
        }
        predictsMean = coder.flag(predictsMean);
        for (int band = 0; band < numerators.length; band++) {
            if (!coder.flag(numerators[band] != 0)) {
                continue;
            }
            if (coder.flag(numerators[band] == 1 && precisions[band] == 0)) {
                numerators[band] = 1;
            } else {
                precisions[band] = coder.signedCount(precisions[band], 2);
                numerators[band] = coder.number(numerators[band]);
            }
            if (Math.abs(precisions[band]) > MAX_PRECISION) {
                throw new MalformedCodeException("a gain is out of range");
            }
        }
    }
}
