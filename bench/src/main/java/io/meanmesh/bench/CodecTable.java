package io.meanmesh.bench;

import io.meanmesh.averaging.codec.Codec;
import io.meanmesh.averaging.codec.Codecs;
import io.meanmesh.averaging.codec.Description;
import io.meanmesh.averaging.codec.Request;
import io.meanmesh.averaging.codec.Shared;
import io.meanmesh.averaging.signal.Logs;
import io.meanmesh.averaging.signal.Vectors;
import java.util.Random;
import java.util.stream.DoubleStream;

/**
 * Prints how many bits a sample each real codec spends above the rate-distortion function R(D), for white Gaussian
 * noise and at the distortion that the codec actually reached.
 */
final class CodecTable {
    private static final int SAMPLES = 1 << 18;
    private static final int LONG_BLOCK = 4096;
    private static final int SHORT_BLOCK = 256;

    private CodecTable() {}

    static void print() {
        MarkdownTable table = new MarkdownTable(
                "Codecs against R(D)", "R(D)", "`scalar`", "`trellis`", "`scalar`, short", "`trellis`, short");
        for (double rate : new double[] {0.25, 0.5, 1, 2, 4, 8}) {
            table.row(
                    rate,
                    excess(Codecs.SCALAR, rate, LONG_BLOCK),
                    excess(Codecs.TRELLIS, rate, LONG_BLOCK),
                    excess(Codecs.SCALAR, rate, SHORT_BLOCK),
                    excess(Codecs.TRELLIS, rate, SHORT_BLOCK));
        }
    }

    private static double excess(Codec codec, double rate, int length) {
        Random random = new Random(1);
        long bits = 0;
        double power = 0;
        double error = 0;
        for (int block = 0; block < SAMPLES / length; block++) {
            double[] signal =
                    DoubleStream.generate(random::nextGaussian).limit(length).toArray();
            Description description =
                    codec.encode(signal, Request.of(Logs.exp2(-2 * rate)), new Shared(length, block, true, null));
            bits += description.bits();
            power += Vectors.dot(signal, signal);
            error += Vectors.squaredDistance(signal, description.value());
        }
        return (double) bits / SAMPLES - Logs.log2(power / error) / 2;
    }
}
