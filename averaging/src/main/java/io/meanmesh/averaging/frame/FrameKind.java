package io.meanmesh.averaging.frame;

import io.meanmesh.averaging.belief.CorrectionFormat;
import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.entropy.RangeDecoder;
import io.meanmesh.averaging.entropy.RangeEncoder;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;

/** The frames of a live link, told apart by their length and their first byte. */
public enum FrameKind {
    /** No bytes at all. */
    HEARTBEAT,
    CORRECTION,
    ATTENDANCE,
    AUDIT,
    AMENDMENT,
    /** A protobuf message about the view or the time, which is for the node's driver. */
    CONTROL,
    SETTLING,
    /** Frames of several quantities, none of them a correction. */
    PACKED,
    /** Gives more channels their slots: see {@link ChannelFeed}. */
    OPEN,
    /** Moves to the slot of the next correction. */
    SEEK,
    /** Changes how a stream marks off its frames. The transport keeps it to itself. */
    FRAMING,
    /** Tells the root that a radio runs short of airtime. A zero byte follows. */
    OVERLOAD,
    /** Which node has a minimum or maximum: see {@link HolderFeed}. */
    HOLDER,
    /** The number and the name of such a node. */
    NAME;

    /** By the first byte that marks them. */
    private static final List<FrameKind> TAGGED = List.of(
            ATTENDANCE, AUDIT, AMENDMENT, CONTROL, SETTLING, PACKED, OPEN, SEEK, FRAMING, OVERLOAD, HOLDER, NAME);

    /** Throws {@link MalformedCodeException} if the frame is of no known kind. */
    public static FrameKind of(byte[] frame) {
        if (frame.length == 0) {
            return HEARTBEAT;
        }
        if (CorrectionFormat.isCorrection(frame)) {
            return CORRECTION;
        }
        if (frame[0] >= TAGGED.size()) {
            throw new MalformedCodeException("a frame is of no known kind");
        }
        return TAGGED.get(frame[0]);
    }

    /** A frame of this kind, with these fields. */
    byte[] frame(RangeEncoder fields) {
        return frame(fields.finish());
    }

    public byte[] frame(byte[] body) {
        return ByteBuffer.allocate(1 + body.length)
                .put((byte) TAGGED.indexOf(this))
                .put(body)
                .array();
    }

    static RangeDecoder fields(byte[] frame) {
        return new RangeDecoder(Arrays.copyOfRange(frame, 1, frame.length));
    }
}
