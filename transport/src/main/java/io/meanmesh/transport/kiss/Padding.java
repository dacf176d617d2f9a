package io.meanmesh.transport.kiss;

import java.util.Arrays;
import java.util.Optional;

/** Makes a packet long enough for a TNC that expects AX.25: a byte 0x80 follows it, and then zeros as needed. */
final class Padding {
    /** What every packet grows by. */
    static final int MIN_BYTES = 1;

    /** Dire Wolf drops a frame that has no room for two addresses and a control byte. */
    private static final int MIN_FRAME_BYTES = 15;

    private static final byte MARK = (byte) 0x80;

    private Padding() {}

    static int paddedLength(int bytes) {
        return Math.max(MIN_FRAME_BYTES, bytes + MIN_BYTES);
    }

    static byte[] add(byte[] packet) {
        byte[] frame = Arrays.copyOf(packet, paddedLength(packet.length));
        frame[packet.length] = MARK;
        return frame;
    }

    /** Empty for a frame that was not padded, such as another station's. */
    static Optional<byte[]> remove(byte[] frame) {
        int end = frame.length - 1;
        while (end >= 0 && frame[end] == 0) {
            end--;
        }
        return end >= 0 && frame[end] == MARK && paddedLength(end) == frame.length
                ? Optional.of(Arrays.copyOf(frame, end))
                : Optional.empty();
    }
}
