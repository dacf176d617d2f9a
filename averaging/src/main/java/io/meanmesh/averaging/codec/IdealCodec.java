package io.meanmesh.averaging.codec;

import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.signal.Logs;
import io.meanmesh.averaging.signal.SplitMix;
import io.meanmesh.averaging.signal.Vectors;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The paper's Gaussian test channel. It is not a code: it passes its output as doubles, and is charged the information
 * that the output holds about the input, given the receiver's side information. Real codes only approach that.
 */
final class IdealCodec implements Codec {
    /** The header holds the variance of the noise in the output, and the ratio of the signal's power to the noise. */
    private static final int HEADER_DOUBLES = 2;

    /** A finer test channel would be lost in the rounding of the doubles that carry it. */
    private static final double MAX_BITS_PER_SAMPLE = 48;

    @Override
    public String name() {
        return "ideal";
    }

    @Override
    public boolean real() {
        return false;
    }

    @Override
    public Description encode(double[] signal, Request request, Shared shared) {
        int length = signal.length;
        double mean = length > 1 ? Vectors.mean(signal) : 0;
        double power = Vectors.meanSquare(Vectors.shifted(signal, -mean));
        // The mean is free, as in the paper's limit of long blocks. A constant block has nothing else, so it pays.
        if (power == 0) {
            mean = 0;
            power = Vectors.meanSquare(signal);
        }
        if (power == 0 || request.maxBits() < 2 || (!request.unbiased() && power + mean * mean <= request.noise())) {
            return Description.silence(length);
        }
        // X̂ = (1 − d)(X + Z), with Z of power P d / (1 − d). Without the gain it is unbiased.
        double wanted = request.unbiased()
                ? request.noise()
                : request.noise() * power / Math.max(power - request.noise(), power * 1e-9);
        double affordable =
                power / (Logs.exp2(2 * Math.min(MAX_BITS_PER_SAMPLE, (request.maxBits() - 1.0) / length)) - 1);
        double noise = Math.max(wanted, affordable);
        double gain = request.unbiased() ? 1 : power / (power + noise);
        SplitMix random = new SplitMix(shared.seed());
        double[] value = new double[length];
        ByteBuffer code = ByteBuffer.allocate(Double.BYTES * (HEADER_DOUBLES + length))
                .putDouble(noise * gain * gain)
                .putDouble(power / noise);
        for (int i = 0; i < length; i++) {
            value[i] = mean + gain * (signal[i] - mean + Math.sqrt(noise) * random.nextGaussian());
            code.putDouble(value[i]);
        }
        return new Description(code.array(), value, informationBits(length, 1 + power / noise), null);
    }

    @Override
    public Decoding decode(byte[] code, Shared shared, double @Nullable [] guess) {
        double[] value = new double[shared.length()];
        if (code.length == 0) {
            return new Decoding.Done(value, code);
        }
        if (code.length != Double.BYTES * (HEADER_DOUBLES + value.length)) {
            throw new MalformedCodeException("an ideal description has the wrong length");
        }
        ByteBuffer in = ByteBuffer.wrap(code);
        double noise = in.getDouble();
        double ratio = 1 + in.getDouble();
        if (!(noise >= 0 && ratio >= 1 && Double.isFinite(noise + ratio))) {
            throw new MalformedCodeException("an ideal description's noise is out of range");
        }
        Arrays.setAll(value, i -> in.getDouble());
        for (double[] side : new double[][] {guess, shared.reference()}) {
            if (side != null && value.length > 2) {
                ratio = Math.min(ratio, Math.max(1, unexplained(value, side) / Math.max(noise, Double.MIN_NORMAL)));
            }
        }
        return new Decoding.Done(value, informationBits(value.length, ratio));
    }

    /** The variance that the best linear prediction from the side information leaves. */
    private static double unexplained(double[] value, double[] side) {
        double[] x = Vectors.centred(value);
        double[] y = Vectors.centred(side);
        double sidePower = Vectors.dot(y, y);
        double[] residual = sidePower == 0 ? x : Vectors.plus(x, -Vectors.dot(x, y) / sidePower, y);
        return Vectors.dot(residual, residual) / (x.length - 2);
    }

    private static long informationBits(int length, double powerOverNoise) {
        return Math.round(length * Logs.log2(powerOverNoise) / 2);
    }
}
