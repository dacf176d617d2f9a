package io.meanmesh.averaging.codec;

import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.signal.Vectors;
import java.util.function.Function;

/** The result of decoding the bytes received so far. */
public sealed interface Decoding {
    /**
     * The sender's value, bit for bit.
     *
     * @param bits what all of the description's bytes are charged
     */
    record Done(double[] value, long bits) implements Decoding {
        /** No signal is so large that its power overflows, and no protocol could go on with one. */
        public Done {
            if (!Double.isFinite(Vectors.dot(value, value))) {
                throw new MalformedCodeException("a description's value is out of range");
            }
        }

        /** A value that took exactly these bytes. */
        public Done(double[] value, byte[] code) {
            this(value, 8L * code.length);
        }
    }

    /** The checksum fails. Ask the sender for more, and pass them to {@code resume}. */
    record NeedsMore(Function<byte[], Decoding> resume) implements Decoding {}
}
