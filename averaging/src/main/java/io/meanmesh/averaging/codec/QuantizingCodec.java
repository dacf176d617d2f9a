package io.meanmesh.averaging.codec;

import io.meanmesh.averaging.entropy.RangeDecoder;
import io.meanmesh.averaging.signal.Logs;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The real codecs, {@code scalar} and {@code trellis}: predict, transform where that saves bits, quantize, and entropy
 * code. They share one format, and differ in the quantizer alone.
 */
final class QuantizingCodec implements Codec {
    /** Above this correlation between samples the wavelet always wins, and no trial is needed. */
    private static final double SURELY_SMOOTH = 0.8;
    /** Below this it cannot win back what the context model costs. */
    private static final double SURELY_WHITE = 0.2;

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
        PreparedSignal white = new PreparedSignal(signal, Form.WHITE, request, shared, trellis);
        if (request.maxBits() < Byte.SIZE || (!request.unbiased() && white.power() <= request.noise())) {
            return Description.silence(length);
        }
        List<PreparedSignal> drafts = drafts(white, signal, request, shared);
        if (request.gap() > 0 && drafts.equals(List.of(white))) {
            // The least that a direct description could take, to spare making one.
            double direct = length * Logs.log2((request.unbiased() ? 1 : 0) + white.variance() / request.noise()) / 2;
            Description coset = CosetEncoder.encode(signal, request, shared, direct);
            if (coset != null) {
                return coset;
            }
        }
        RateControl.Landing best = null;
        for (PreparedSignal draft : drafts) {
            RateControl.Landing landing = RateControl.land(draft, request, length);
            if (landing != null && (best == null || beats(landing, best, length))) {
                best = landing;
            }
        }
        return best == null
                ? Description.silence(length)
                : new Description(best.trial().code(), best.trial().value());
    }

    private List<PreparedSignal> drafts(PreparedSignal white, double[] signal, Request request, Shared shared) {
        double colour = shared.transform() ? white.colour() : 0;
        List<PreparedSignal> drafts = new ArrayList<>();
        if (colour < SURELY_SMOOTH) {
            drafts.add(white.spiky() ? new PreparedSignal(signal, Form.SPIKY, request, shared, trellis) : white);
        }
        if (colour > SURELY_WHITE) {
            drafts.add(new PreparedSignal(signal, Form.WAVELET, request, shared, trellis));
        }
        return drafts;
    }

    private static boolean beats(RateControl.Landing a, RateControl.Landing b, int length) {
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
        Form form = Form.WHITE.code(in);
        if (form == Form.COSET) {
            return CosetDecoder.decode(in, code.length, shared, guess);
        }
        Quantized quantized = Quantized.read(in, form, shared);
        return new Decoding.Done(quantized.value(shared, quantized.dithered() ? Dither.samples(shared) : null), code);
    }
}
