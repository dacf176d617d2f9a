package io.meanmesh.averaging.codec;

import io.meanmesh.averaging.entropy.RangeDecoder;
import io.meanmesh.averaging.signal.Logs;
import io.meanmesh.averaging.signal.Scratch;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The real codecs, {@code scalar} and {@code trellis}: predict, transform where that saves bits, quantize, and entropy
 * code. They share one format, and differ in the quantizer alone.
 */
final class QuantizingCodec implements Codec {
    /** Above this correlation between samples the wavelet always wins, and no trial is needed. */
    private static final double WAVELET_ONLY_CORRELATION = 0.8;
    /**
     * Below this correlation the wavelet cannot win back what the context model costs. Between the two, both are tried.
     */
    private static final double MIN_WAVELET_CORRELATION = 0.2;

    /** A value is worked out here and then copied, which writes the fresh array once instead of several times. */
    private static final Scratch<double[]> VALUE = new Scratch<>(double[]::new);

    private final boolean trellis;

    QuantizingCodec(boolean trellis) {
        this.trellis = trellis;
    }

    @Override
    public String name() {
        return trellis ? "trellis" : "scalar";
    }

    @Override
    public Description encode(double[] signal, Request request, Shared shared) {
        int length = signal.length;
        PreparedSignal white = new PreparedSignal(signal, CodingMode.WHITE, request, shared, trellis);
        if (request.maxBits() < Byte.SIZE || (!request.unbiased() && white.power() <= request.noise())) {
            return Description.silence(length);
        }
        List<PreparedSignal> candidates = candidates(white, signal, request, shared);
        if (request.gap() > 0 && candidates.equals(List.of(white))) {
            // A lower bound on the bits of a direct description, which saves making one.
            double direct = length * Logs.log2((request.unbiased() ? 1 : 0) + white.variance() / request.noise()) / 2;
            Description coset = CosetEncoder.encode(signal, request, shared, direct);
            if (coset != null) {
                return coset;
            }
        }
        RateControl.Result best = null;
        for (PreparedSignal prepared : candidates) {
            RateControl.Result result = RateControl.search(prepared, request, length);
            if (result != null && (best == null || beats(result, best, length))) {
                best = result;
            }
        }
        return best == null
                ? Description.silence(length)
                : new Description(best.trial().code(), best.trial().value());
    }

    private List<PreparedSignal> candidates(PreparedSignal white, double[] signal, Request request, Shared shared) {
        double correlation = shared.transform() ? white.correlation() : 0;
        List<PreparedSignal> candidates = new ArrayList<>();
        if (correlation < WAVELET_ONLY_CORRELATION) {
            candidates.add(
                    white.spiky() ? new PreparedSignal(signal, CodingMode.SPIKY, request, shared, trellis) : white);
        }
        if (correlation > MIN_WAVELET_CORRELATION) {
            candidates.add(new PreparedSignal(signal, CodingMode.WAVELET, request, shared, trellis));
        }
        return candidates;
    }

    /** Whether a has the lower error plus cost of its bytes. */
    private static boolean beats(RateControl.Result a, RateControl.Result b, int length) {
        double perByte = Byte.SIZE * PreparedSignal.SLOPE * Math.min(a.level(), b.level()) / length;
        return a.trial().error() + perByte * a.trial().code().length
                < b.trial().error() + perByte * b.trial().code().length;
    }

    @Override
    public Decoding decode(byte[] code, Shared shared, double @Nullable [] guess) {
        if (code.length == 0) {
            return new Decoding.Done(new double[shared.length()], code);
        }
        RangeDecoder in = new RangeDecoder(code);
        CodingMode mode = CodingMode.WHITE.code(in);
        if (mode == CodingMode.COSET) {
            return CosetDecoder.decode(in, code.length, shared, guess);
        }
        QuantizedSignal quantized = QuantizedSignal.read(in, mode, shared);
        double[] dither = quantized.dithered() ? Dither.samples(shared) : null;
        return new Decoding.Done(
                quantized.value(shared, dither, VALUE.get(shared.length())).clone(), code);
    }
}
