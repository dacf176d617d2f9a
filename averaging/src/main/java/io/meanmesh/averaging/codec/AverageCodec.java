package io.meanmesh.averaging.codec;

import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.signal.Vectors;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * Codes the gateway's average for the coordinator, with the run's codec, or {@code trellis} in place of one that is not
 * real. One description resolves only some 24 bits, so further layers describe what is left. Each layer starts with its
 * length, as a varint.
 */
public final class AverageCodec {
    /** Enough for a double's 53 bits. */
    private static final int MAX_LAYERS = 3;
    /**
     * Another layer is added only if the error is over this many times that asked for, which means that the codec ran
     * out of precision.
     */
    private static final double ERROR_TOLERANCE = 2;

    private AverageCodec() {}

    /** Codes to within a mean square error; 0 asks for as little as the digits of a double give. */
    public static byte[] encode(Codec codec, double[] average, double noise) {
        Request request = new Request(noise, DescriptionSize.maxBits(average.length), false, 0);
        byte[] code = {};
        double[] residual = average;
        for (int layer = 0;
                layer < MAX_LAYERS && Vectors.meanSquare(residual) > (layer == 0 ? 0 : ERROR_TOLERANCE * noise);
                layer++) {
            Description description = real(codec).encode(residual, request, shared(average.length));
            code = withLayer(code, description.code());
            residual = Vectors.minus(residual, description.value());
        }
        return code;
    }

    public static double[] decode(Codec codec, byte[] code, int length) {
        double[] average = new double[length];
        ByteBuffer in = ByteBuffer.wrap(code);
        for (int layer = 0; in.hasRemaining(); layer++) {
            if (layer == MAX_LAYERS
                    || !(real(codec).decode(nextLayer(in), shared(length), null) instanceof Decoding.Done done)) {
                throw new MalformedCodeException("the average is not a few whole layers");
            }
            Vectors.addInPlace(average, 1, done.value());
        }
        return average;
    }

    private static byte[] withLayer(byte[] code, byte[] layer) {
        ByteBuffer out =
                ByteBuffer.allocate(code.length + Long.BYTES + layer.length).put(code);
        int size = layer.length;
        for (; size >= 0x80; size >>>= 7) {
            out.put((byte) (size | 0x80));
        }
        out.put((byte) size).put(layer);
        return Arrays.copyOf(out.array(), out.position());
    }

    private static byte[] nextLayer(ByteBuffer in) {
        long size = 0;
        for (int shift = 0; shift < Integer.SIZE && in.hasRemaining(); shift += 7) {
            byte digit = in.get();
            size |= (digit & 0x7fL) << shift;
            if (digit >= 0) {
                if (size > in.remaining()) {
                    break;
                }
                byte[] layer = new byte[(int) size];
                in.get(layer);
                return layer;
            }
        }
        throw new MalformedCodeException("the average is cut short");
    }

    private static Codec real(Codec codec) {
        return codec.real() ? codec : Codecs.TRELLIS;
    }

    private static Shared shared(int length) {
        return new Shared(length, 0, true, null);
    }
}
