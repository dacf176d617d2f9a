package io.meanmesh.examples;

import io.meanmesh.averaging.codec.Codec;
import io.meanmesh.averaging.codec.Decoding;
import io.meanmesh.averaging.codec.Description;
import io.meanmesh.averaging.codec.Request;
import io.meanmesh.averaging.codec.Shared;
import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.signal.SplitMix;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.DoubleSummaryStatistics;
import org.jspecify.annotations.Nullable;

/**
 * {@code --codec packed}: a dithered uniform quantizer, with the same number of bits for every sample. The code holds
 * the minimum value, the step, that number of bits (the width), and the indices.
 */
public final class PackedCodec implements Codec {
    private static final int HEADER_BYTES = 2 * Double.BYTES + 1;

    /** Bits for each sample. It leaves an index well within the 53 bits of a double, with room for the dither. */
    private static final int MAX_WIDTH = 40;

    @Override
    public String name() {
        return "packed";
    }

    @Override
    public long leastBits(int length) {
        return 8L * bytes(length, 1);
    }

    @Override
    public Description encode(double[] signal, Request request, Shared shared) {
        int length = signal.length;
        if (request.maxBits() < leastBits(length)) {
            return Description.silence(length);
        }
        DoubleSummaryStatistics range = Arrays.stream(signal).summaryStatistics();
        double span = range.getMax() - range.getMin();
        double wantedStep = Math.sqrt(12 * request.noise()); // the error is uniform over one step
        int width = 1;
        while (width < MAX_WIDTH
                && span > wantedStep * maxIndex(width)
                && 8L * bytes(length, width + 1) <= request.maxBits()) {
            width++;
        }
        double step = span / maxIndex(width);
        BitSet indices = new BitSet();
        SplitMix dither = new SplitMix(shared.seed());
        for (int i = 0; i < length && step > 0; i++) {
            long index = Math.min(maxIndex(width), (long) ((signal[i] - range.getMin()) / step + dither.nextDouble()));
            for (int bit = 0; bit < width; bit++) {
                indices.set(i * width + bit, (index >> bit & 1) == 1);
            }
        }
        byte[] code = ByteBuffer.allocate(bytes(length, width))
                .putDouble(range.getMin())
                .putDouble(step)
                .put((byte) width)
                .put(indices.toByteArray())
                .array();
        return new Description(code, value(code, shared));
    }

    @Override
    public Decoding decode(byte[] code, Shared shared, double @Nullable [] guess) {
        return new Decoding.Done(code.length == 0 ? new double[shared.length()] : value(code, shared), code);
    }

    /** Both ends call this, so they agree bit for bit. */
    private static double[] value(byte[] code, Shared shared) {
        int width = code.length < HEADER_BYTES ? 0 : code[HEADER_BYTES - 1];
        if (width < 1 || width > MAX_WIDTH || code.length != bytes(shared.length(), width)) {
            throw new MalformedCodeException(code.length + " bytes are not " + shared.length() + " packed samples");
        }
        ByteBuffer in = ByteBuffer.wrap(code);
        double min = in.getDouble();
        double step = in.getDouble();
        BitSet indices = BitSet.valueOf(in.position(HEADER_BYTES));
        SplitMix dither = new SplitMix(shared.seed());
        double[] value = new double[shared.length()];
        for (int i = 0; i < value.length; i++) {
            long index = 0;
            for (int bit = 0; bit < width; bit++) {
                index |= indices.get(i * width + bit) ? 1L << bit : 0;
            }
            // Taking the dither off again leaves an error of mean zero, whatever the signal.
            value[i] = min + step * ((double) index + 0.5 - dither.nextDouble());
        }
        return value;
    }

    private static long maxIndex(int width) {
        return (1L << width) - 1;
    }

    private static int bytes(int length, int width) {
        return HEADER_BYTES + (length * width + 7) / 8;
    }
}
