package io.meanmesh.proto;

import com.google.protobuf.CodedOutputStream;

/** The facts of the wire format that the {@code .proto} file cannot hold. */
public final class Frames {
    /** Checked at the start of every connection. */
    public static final int VERSION = 1;

    /** The most samples in a block. */
    public static final int MAX_BLOCK_LENGTH = 1 << 20;

    /** The most bytes in a frame. */
    public static final int MAX_FRAME_BYTES = maxFrameBytes(MAX_BLOCK_LENGTH);

    /** The most bytes in the first frame of an incoming link, before its sender is known. */
    public static final int MAX_HELLO_BYTES = 1024;

    private Frames() {}

    /** Room for a description of a block at 64 bits a sample. */
    public static int maxFrameBytes(int blockLength) {
        return 8 * blockLength + 1024;
    }

    /** The bytes that a frame takes on the wire in plain {@link Framing}, with its length. */
    public static int sizeOnWire(byte[] frame) {
        return CodedOutputStream.computeUInt32SizeNoTag(frame.length) + frame.length;
    }
}
