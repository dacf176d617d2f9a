package io.meanmesh.simulator.modem;

import java.io.ByteArrayOutputStream;
import java.util.function.Consumer;

/** KISS's framing, as a modem does it. An instance collects the frames that a host sends. */
final class Framing {
    static final int END = 0xC0;
    static final int ESCAPE = 0xDB;
    static final int ESCAPED_END = 0xDC;
    static final int ESCAPED_ESCAPE = 0xDD;

    private final int maxBytes;
    private final Consumer<byte[]> onFrame;
    private final ByteArrayOutputStream frame = new ByteArrayOutputStream();
    private boolean isInFrame;
    private boolean isEscaped;

    /** @param onFrame takes each frame that is not too long, with its type */
    Framing(int maxBytes, Consumer<byte[]> onFrame) {
        this.maxBytes = maxBytes;
        this.onFrame = onFrame;
    }

    static byte[] wrap(int type, byte... data) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        out.write(END);
        out.write(type);
        for (byte each : data) {
            switch (each & 0xff) {
                case END -> out.writeBytes(new byte[] {(byte) ESCAPE, (byte) ESCAPED_END});
                case ESCAPE -> out.writeBytes(new byte[] {(byte) ESCAPE, (byte) ESCAPED_ESCAPE});
                default -> out.write(each);
            }
        }
        out.write(END);
        return out.toByteArray();
    }

    void accept(int value) {
        boolean wasEscaped = isEscaped;
        isEscaped = value == ESCAPE;
        if (value == END) {
            byte[] whole = frame.toByteArray();
            frame.reset();
            isInFrame = true;
            if (whole.length > 0) {
                onFrame.accept(whole);
            }
        } else if (frame.size() == maxBytes) {
            frame.reset();
            isInFrame = false;
        } else if (isInFrame && !isEscaped && !wasEscaped) {
            frame.write(value);
        } else if (isInFrame && wasEscaped && (value == ESCAPED_END || value == ESCAPED_ESCAPE)) {
            frame.write(value == ESCAPED_END ? END : ESCAPE);
        }
    }
}
