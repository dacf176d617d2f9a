package io.meanmesh.transport.datagram;

import com.google.protobuf.ByteString;
import io.meanmesh.transport.cipher.NetworkKey;
import io.meanmesh.transport.cipher.NodeKeys;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The start of a packet, which is not encrypted. docs/reference/wire-protocol.md has the layout. */
sealed interface Header {
    int MAX_BYTES = 21;
    long MAX_COUNTER = (1L << 40) - 1;

    /** The second field of all but a brief packet. A later format will have another. */
    int FULL = 1;

    int HANDOUT = 2;

    /** The sender's; in a handout, the receiver's. */
    int address();

    /** Of a packet that only those can open who know the sender's session. */
    record Brief(int address, int lowCounter) implements Header {}

    /** Of a packet that any member can open. */
    record Full(int address, int network, int generation, long salt, long counter) implements Header {}

    /** All of a packet that gives one node a new network key. */
    record Handout(int address, ByteString wrapped) implements Header {}

    /** Leaves the buffer after the header. Null if the packet has none. */
    static @Nullable Header read(ByteBuffer in) {
        try {
            long first = Varints.read(in, 2L * NodeKeys.MAX_ADDRESS + 1);
            int address = (int) (first / 2);
            int second = in.get() & 0xff;
            if (address == 0) {
                return null;
            }
            if (first % 2 == 0) {
                return new Brief(address, second);
            }
            if (second == HANDOUT) {
                return new Handout(address, ByteString.copyFrom(in));
            }
            return second != FULL
                    ? null
                    : new Full(
                            address,
                            in.get() & 0xff,
                            (int) Varints.read(in, NetworkKey.MAX_GENERATION),
                            in.getLong(),
                            Varints.read(in, MAX_COUNTER));
        } catch (BufferUnderflowException | IllegalArgumentException e) {
            return null;
        }
    }

    default byte[] toBytes() {
        ByteBuffer out = ByteBuffer.allocate(MAX_BYTES + NodeKeys.WRAPPED_BYTES);
        Varints.write(out, 2L * address() + (this instanceof Brief ? 0 : 1));
        if (this instanceof Brief brief) {
            out.put((byte) brief.lowCounter());
        } else if (this instanceof Full full) {
            Varints.write(out.put((byte) FULL).put((byte) full.network()), full.generation());
            Varints.write(out.putLong(full.salt()), full.counter());
        } else if (this instanceof Handout handout) {
            out.put((byte) HANDOUT).put(handout.wrapped().toByteArray());
        }
        return Arrays.copyOf(out.array(), out.position());
    }
}
