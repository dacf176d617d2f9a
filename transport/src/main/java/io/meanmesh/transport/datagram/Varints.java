package io.meanmesh.transport.datagram;

import com.google.protobuf.CodedOutputStream;
import java.nio.ByteBuffer;

/** Protobuf's unsigned varints, on a plain buffer. */
final class Varints {
    /** 42 bits: enough for any number in a packet, and never negative. */
    private static final int MAX_BYTES = 6;

    private Varints() {}

    static int size(long value) {
        return CodedOutputStream.computeUInt64SizeNoTag(value);
    }

    static void write(ByteBuffer out, long value) {
        long left = value;
        for (; left > 0x7f; left >>>= 7) {
            out.put((byte) (left | 0x80));
        }
        out.put((byte) left);
    }

    /** Throws BufferUnderflowException, or IllegalArgumentException if it is over the limit. */
    static long read(ByteBuffer in, long limit) {
        long value = 0;
        for (int used = 0; used < MAX_BYTES && value <= limit; used++) {
            byte next = in.get();
            value |= (next & 0x7fL) << (7 * used);
            if (next >= 0 && value <= limit) {
                return value;
            }
        }
        throw new IllegalArgumentException("a number is too large");
    }
}
