package io.meanmesh.transport.kiss;

import java.util.Arrays;

/** Cuts a stream of bytes into frames and noise, in fixed memory. A delimiter ends whatever came before it. */
final class KissParser {
    /** With its type. The longest that any dialect sends is an RNode's packet of 508 bytes. */
    static final int MAX_FRAME_BYTES = 512;

    /** Text that follows a frame looks like another. No dialect has a frame of so many bytes that is mostly text. */
    private static final int MIN_TEXT_BYTES = 16;

    private static final int EXCERPT_BYTES = 48;

    private final Sink sink;
    private final byte[] buffer = new byte[MAX_FRAME_BYTES];
    private int length;
    private boolean isEscaped;

    /** Whether the bytes since the last delimiter cannot be a frame. Those before the first cannot. */
    private boolean isSpoilt = true;

    interface Sink {
        void frame(int type, byte[] data);

        /** Takes the start of what is no frame, in printable ASCII. */
        void noise(String excerpt);
    }

    KissParser(Sink sink) {
        this.sink = sink;
    }

    /** The start of some bytes, fit for a log. */
    static String excerpt(byte[] bytes, int from, int to) {
        StringBuilder text = new StringBuilder();
        for (int i = from; i < Math.min(to, from + EXCERPT_BYTES); i++) {
            text.append(!isText(bytes[i]) ? '?' : bytes[i] < ' ' ? ' ' : (char) bytes[i]);
        }
        return text.toString().strip();
    }

    void accept(byte[] bytes) {
        for (byte each : bytes) {
            int value = each & 0xff;
            if (value == Kiss.FEND) {
                finish();
            } else if (isEscaped) {
                isEscaped = false;
                isSpoilt |= value != Kiss.TFEND && value != Kiss.TFESC;
                add(value == Kiss.TFEND ? Kiss.FEND : Kiss.FESC);
            } else if (value == Kiss.FESC) {
                isEscaped = true;
            } else {
                add(value);
            }
        }
    }

    private void add(int value) {
        if (length == buffer.length) {
            isSpoilt = true;
            finish();
            isSpoilt = true;
        }
        buffer[length++] = (byte) value;
    }

    private void finish() {
        int size = length;
        boolean isNoise = isSpoilt || isEscaped || isMostlyText();
        length = 0;
        isSpoilt = false;
        isEscaped = false;
        if (size > 0 && isNoise) {
            sink.noise(excerpt(buffer, 0, size));
        } else if (size > 0) {
            sink.frame(buffer[0] & 0xff, Arrays.copyOfRange(buffer, 1, size));
        }
    }

    private boolean isMostlyText() {
        if (length < MIN_TEXT_BYTES || buffer[0] == Kiss.DATA || buffer[0] == Kiss.SET_HARDWARE) {
            return false;
        }
        int text = 0;
        for (int i = 0; i < length; i++) {
            text += isText(buffer[i]) ? 1 : 0;
        }
        return 4 * text >= 3 * length;
    }

    private static boolean isText(byte value) {
        return (value >= ' ' && value <= '~') || value == '\r' || value == '\n';
    }
}
