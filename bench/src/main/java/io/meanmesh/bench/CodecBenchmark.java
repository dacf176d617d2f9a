package io.meanmesh.bench;

import io.meanmesh.averaging.codec.Codec;
import io.meanmesh.averaging.codec.Codecs;
import io.meanmesh.averaging.codec.Decoding;
import io.meanmesh.averaging.codec.Request;
import io.meanmesh.averaging.codec.Shared;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.zip.DataFormatException;
import java.util.zip.Deflater;
import java.util.zip.Inflater;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/**
 * Measures the samples a second that a codec encodes and decodes, on one core. The blocks are white Gaussian noise.
 */
@State(Scope.Thread)
@Fork(2)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 3, time = 1)
@OperationsPerInvocation(CodecBenchmark.LENGTH)
public class CodecBenchmark {
    static final int LENGTH = 4096;

    /** Enough different blocks that the branch predictor cannot learn them. A power of two. */
    private static final int BLOCKS = 64;

    private final double[][] blocks = new double[BLOCKS][];
    private final byte[][] floats = new byte[BLOCKS][];
    private final byte[] packed = new byte[2 * Float.BYTES * LENGTH];
    private final byte[] unpacked = new byte[Float.BYTES * LENGTH];
    private final Deflater deflater = new Deflater(1);
    private final Inflater inflater = new Inflater();
    private int count;

    /** The accuracy to code at, as the bits a sample that an ideal code would need for it. */
    @State(Scope.Thread)
    public static class Accuracy {
        @Param({"1.5", "3.3", "7.5"})
        public double bits;
    }

    public CodecBenchmark() {
        Random random = new Random(1);
        for (int block = 0; block < BLOCKS; block++) {
            blocks[block] =
                    DoubleStream.generate(random::nextGaussian).limit(LENGTH).toArray();
            ByteBuffer bytes = ByteBuffer.allocate(Float.BYTES * LENGTH);
            Arrays.stream(blocks[block]).forEach(sample -> bytes.putFloat((float) sample));
            floats[block] = bytes.array();
        }
    }

    /** The baseline: deflate and inflate. The conversion to float32 is not timed, which favours it. */
    @Benchmark
    public int zip() throws DataFormatException {
        deflater.reset();
        deflater.setInput(floats[count++ & (BLOCKS - 1)]);
        deflater.finish();
        inflater.reset();
        inflater.setInput(packed, 0, deflater.deflate(packed));
        return inflater.inflate(unpacked);
    }

    @Benchmark
    public Decoding scalar(Accuracy accuracy) {
        return roundTrip(Codecs.SCALAR, accuracy);
    }

    @Benchmark
    public Decoding trellis(Accuracy accuracy) {
        return roundTrip(Codecs.TRELLIS, accuracy);
    }

    private Decoding roundTrip(Codec codec, Accuracy accuracy) {
        Shared shared = new Shared(LENGTH, count, true, null);
        Request request = Request.of(Math.pow(4, -accuracy.bits));
        return codec.decode(
                codec.encode(blocks[count++ & (BLOCKS - 1)], request, shared).code(), shared, null);
    }
}
