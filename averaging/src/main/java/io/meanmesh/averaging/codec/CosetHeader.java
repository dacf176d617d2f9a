package io.meanmesh.averaging.codec;

import io.meanmesh.averaging.entropy.RangeCoder;
import io.meanmesh.averaging.signal.SplitMix;

/**
 * The start of a coset description.
 *
 * @param mean in units of step / √n
 * @param logDeviation see {@link SyndromeLengths}
 * @param checksum of the indices. A wrong decode passes it once in 2⁴⁸ times.
 */
record CosetHeader(StepSize step, long mean, int logDeviation, long checksum) {
    /** About the size of a header, half of which is the checksum. */
    static final int TYPICAL_BITS = 100;

    private static final int CHECKSUM_BITS = 48;

    static long checksum(int[] indices) {
        long hash = 0;
        for (int index : indices) {
            hash = Long.rotateLeft((hash + index + 1) * 0x9e3779b97f4a7c15L, 29);
        }
        return SplitMix.derive(hash) >>> (Long.SIZE - CHECKSUM_BITS);
    }

    /** A placeholder to decode into. */
    static CosetHeader placeholder(int length) {
        return new CosetHeader(StepSize.placeholder(length), 0, 0, 0);
    }

    CosetHeader code(RangeCoder coder) {
        return new CosetHeader(
                step.code(coder),
                coder.number(mean),
                coder.signedCount(logDeviation, 5),
                coder.bits(checksum, CHECKSUM_BITS));
    }

    double[] value(int[] indices, double[] dither, Shared shared) {
        double size = step.size();
        double offset = (mean - Dither.mean(shared)) * size / Math.sqrt(indices.length);
        double[] value = new double[indices.length];
        for (int i = 0; i < value.length; i++) {
            value[i] = (indices[i] - dither[i]) * size + offset;
        }
        return value;
    }
}
