package io.meanmesh.transport.kiss;

import java.io.ByteArrayOutputStream;

/** KISS's framing, and the commands that its specification gives to a TNC's first port. */
final class Kiss {
    static final int FEND = 0xC0;
    static final int FESC = 0xDB;
    static final int TFEND = 0xDC;
    static final int TFESC = 0xDD;

    static final int DATA = 0;
    static final int TX_DELAY = 1;
    static final int PERSISTENCE = 2;
    static final int SLOT_TIME = 3;
    static final int TX_TAIL = 4;
    static final int FULL_DUPLEX = 5;
    static final int SET_HARDWARE = 6;

    /** The unit of the commands' times. */
    static final int TICK_MILLIS = 10;

    /** Of a serial line, with 8 data bits, no parity and one stop bit. */
    static final int BAUD = 115_200;

    private Kiss() {}

    /** Each frame has its own two delimiters, as an RNode does not take the end of data for another frame's start. */
    static byte[] frame(int type, byte[] data) {
        ByteArrayOutputStream out = new ByteArrayOutputStream(data.length + 8);
        out.write(FEND);
        escape(type, out);
        for (byte each : data) {
            escape(each & 0xff, out);
        }
        out.write(FEND);
        return out.toByteArray();
    }

    private static void escape(int value, ByteArrayOutputStream out) {
        if (value == FEND || value == FESC) {
            out.write(FESC);
            out.write(value == FEND ? TFEND : TFESC);
        } else {
            out.write(value);
        }
    }
}
