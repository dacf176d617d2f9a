package io.meanmesh.proto;

import io.meanmesh.averaging.frame.FrameKind;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * How the frames of one direction of a link are marked off in its stream. At first each has a varint of its length
 * before it. An {@link #announcement} switches to short framing, where the commonest live frames need none. Give an
 * instance each frame of its stream once, in order. docs/reference/wire-protocol.md has the layout.
 */
public final class Framing {
    // In short framing, the first byte is one of these or follows it.
    private static final int FIRST_PAIR = 0xc0;
    private static final int FIRST_LENGTH = 0xe0;
    private static final int FIRST_AUDIT = 0xf6;
    private static final int VARINT = 0xff;

    private static final byte AUDIT_TAG = FrameKind.AUDIT.frame(new byte[0])[0];
    private static final byte[] TO_SHORT = FrameKind.FRAMING.frame(new byte[] {1});
    private static final byte[] TO_PLAIN = FrameKind.FRAMING.frame(new byte[] {0});
    private static final int MAX_VARINT_BYTES = 4;

    private boolean isShort;

    /** The frame after which a stream has short framing, or else plain. */
    public static byte[] announcement(boolean isShort) {
        return (isShort ? TO_SHORT : TO_PLAIN).clone();
    }

    public static boolean isAnnouncement(byte[] frame) {
        return frame.length == TO_SHORT.length && (Arrays.equals(frame, TO_SHORT) || Arrays.equals(frame, TO_PLAIN));
    }

    public boolean isShort() {
        return isShort;
    }

    /** The most bytes that a frame takes in any framing. */
    public static int maxSize(byte[] frame) {
        return 1 + Frames.sizeOnWire(frame);
    }

    /** Takes the next frame, and returns the bytes that it takes on the wire. */
    public int count(byte[] frame) {
        int size;
        if (!isShort) {
            size = Frames.sizeOnWire(frame);
        } else if (marksItself(frame) || isShortAudit(frame)) {
            size = frame.length;
        } else {
            size = frame.length < FIRST_AUDIT - FIRST_LENGTH ? 1 + frame.length : maxSize(frame);
        }
        follow(frame);
        return size;
    }

    /** Writes the next frame. */
    public void write(byte[] frame, ByteBuffer out) {
        if (isShort && marksItself(frame)) {
            out.put(frame);
        } else if (isShort && isShortAudit(frame)) {
            out.put((byte) (FIRST_AUDIT + frame.length - 2)).put(frame, 1, frame.length - 1);
        } else if (isShort && frame.length < FIRST_AUDIT - FIRST_LENGTH) {
            out.put((byte) (FIRST_LENGTH + frame.length)).put(frame);
        } else {
            if (isShort) {
                out.put((byte) VARINT);
            }
            int length = frame.length;
            for (; length > 0x7f; length >>>= 7) {
                out.put((byte) (length | 0x80));
            }
            out.put((byte) length).put(frame);
        }
        follow(frame);
    }

    /**
     * Reads the next frame. If that has not all come, it returns null, and must be called again from the same place.
     * Throws IllegalArgumentException as soon as a length is seen to be over the limit.
     */
    public byte @Nullable [] read(ByteBuffer in, int maxBytes) {
        if (!in.hasRemaining()) {
            return null;
        }
        int first = in.get(in.position()) & 0xff;
        boolean isAudit = isShort && first >= FIRST_AUDIT && first < VARINT;
        int length;
        if (!isShort || first == VARINT) {
            length = readVarint(in.position(in.position() + (isShort ? 1 : 0)), maxBytes);
        } else if (first < FIRST_LENGTH) {
            length = first < FIRST_PAIR ? 1 : 2;
        } else if (isAudit) {
            length = first - FIRST_AUDIT + 2;
        } else {
            length = (in.get() & 0xff) - FIRST_LENGTH;
        }
        if (length < 0 || in.remaining() < length) {
            return null;
        }
        byte[] frame = new byte[length];
        in.get(frame);
        if (isAudit) {
            frame[0] = AUDIT_TAG;
        }
        follow(frame);
        return frame;
    }

    /** −1 if it has not all come. */
    private static int readVarint(ByteBuffer in, int limit) {
        int value = 0;
        for (int used = 0; in.hasRemaining(); used++) {
            byte next = in.get();
            value |= (next & 0x7f) << (7 * used);
            if (value > limit || (next < 0 && used + 1 == MAX_VARINT_BYTES)) {
                throw new IllegalArgumentException("a frame is longer than " + limit + " bytes");
            }
            if (next >= 0) {
                return value;
            }
        }
        return -1;
    }

    private static boolean marksItself(byte[] frame) {
        int first = frame.length == 0 ? FIRST_LENGTH : frame[0] & 0xff;
        return first < FIRST_LENGTH && frame.length == (first < FIRST_PAIR ? 1 : 2);
    }

    private static boolean isShortAudit(byte[] frame) {
        return frame.length >= 2 && frame.length - 2 < VARINT - FIRST_AUDIT && frame[0] == AUDIT_TAG;
    }

    private void follow(byte[] frame) {
        if (isAnnouncement(frame)) {
            isShort = Arrays.equals(frame, TO_SHORT);
        }
    }
}
