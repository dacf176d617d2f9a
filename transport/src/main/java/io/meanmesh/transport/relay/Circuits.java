package io.meanmesh.transport.relay;

import com.google.protobuf.ByteString;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.cipher.NodeKeys;
import java.util.OptionalInt;

/** The numbers of circuits, and the addresses that radio nodes have at the coordinator. */
public final class Circuits {
    /** A node's circuits have so many numbers in turn, so that what is late for one does not reach the next. */
    static final int PER_NODE = 16;

    private static final String PREFIX = "@radio:";

    private Circuits() {}

    /** The radio address of a circuit's node. */
    public static int owner(int circuit) {
        return circuit / PER_NODE;
    }

    public static boolean isValid(int circuit) {
        return owner(circuit) >= 1 && owner(circuit) <= NodeKeys.MAX_ADDRESS;
    }

    /** What stands in the place of a node's HOST:PORT. */
    public static String name(int address) {
        return PREFIX + address;
    }

    /** The radio address in such a name; empty if it is a HOST:PORT. */
    public static OptionalInt address(String name) {
        return name.matches(PREFIX + "[1-9]\\d{0,6}")
                        && Integer.parseInt(name.substring(PREFIX.length())) <= NodeKeys.MAX_ADDRESS
                ? OptionalInt.of(Integer.parseInt(name.substring(PREFIX.length())))
                : OptionalInt.empty();
    }

    public static Wire.Relayed close(int circuit) {
        return Wire.Relayed.newBuilder().setCircuit(circuit).setClose(true).build();
    }

    public static Wire.Relayed frame(int circuit, byte[] frame) {
        return Wire.Relayed.newBuilder()
                .setCircuit(circuit)
                .setFrame(ByteString.copyFrom(frame))
                .build();
    }
}
