package io.meanmesh.simulator.packets;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.WireFormat;
import io.meanmesh.averaging.frame.FrameKind;
import io.meanmesh.proto.wire.Wire;
import java.io.IOException;
import java.io.UncheckedIOException;

/** The language of a frame, which follows from where it is sent. It tells the frame's kind. */
public enum Dialect {
    TO_COORDINATOR,
    TO_AGENT,
    /** Between nodes: all of lock step, and each end's first frame on a live link. */
    TO_PEER,
    /** The later frames on a live link. */
    LIVE;

    /**
     * Of a frame between two hosts, of which the coordinator has the number {@code nodes}.
     *
     * @param packed whether a live link's end has already said hello
     */
    static Dialect of(int from, int to, int nodes, boolean packed) {
        return to == nodes ? TO_COORDINATOR : from == nodes ? TO_AGENT : packed ? LIVE : TO_PEER;
    }

    /** The field that a message has set, or the kind of a live frame, even one that is wrapped for the coordinator. */
    Enum<?> kind(byte[] frame) {
        CodedInputStream in = CodedInputStream.newInstance(frame);
        try {
            return switch (this) {
                case TO_COORDINATOR -> {
                    Wire.ToCoordinator.KindCase kind = Wire.ToCoordinator.KindCase.forNumber(field(in));
                    yield kind == Wire.ToCoordinator.KindCase.LIVE ? FrameKind.of(in.readByteArray()) : kind;
                }
                case TO_AGENT -> Wire.ToAgent.KindCase.forNumber(field(in));
                case TO_PEER -> Wire.ToPeer.KindCase.forNumber(field(in));
                case LIVE -> FrameKind.of(frame);
            };
        } catch (IOException e) {
            throw new UncheckedIOException("a malformed frame was sent", e);
        }
    }

    /** Each message is a oneof, so its first tag tells its kind. */
    private static int field(CodedInputStream in) throws IOException {
        return WireFormat.getTagFieldNumber(in.readTag());
    }
}
