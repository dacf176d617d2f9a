package io.meanmesh.averaging.belief;

import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.entropy.RangeCoder;
import io.meanmesh.averaging.entropy.RangeDecoder;
import io.meanmesh.averaging.entropy.RangeEncoder;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** A correction's bytes. docs/reference/wire-protocol.md has the layout. */
public final class CorrectionFormat {
    /** In a frame of several bytes, a first byte below this marks another kind of message. */
    private static final int FIRST_DESCRIBED = 0x10;

    private static final int FIRST_QUANTIZED = 0x80;

    /** The longest gap before a description. */
    static final int MAX_DESCRIBED_GAP = FIRST_QUANTIZED - FIRST_DESCRIBED - 1;

    /**
     * The one-byte corrections: for the indices ±1, ±2 and so on, how many gaps from 0 up have a byte. A slow signal
     * has small indices after long gaps, and a quick one the reverse.
     */
    private static final int[] SHORT_GAPS = {72, 20, 8, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2};

    /** Well within what a count can hold. */
    private static final int MAX_QUANTIZED_GAP = 1 << 28;

    private static final int GAP_ORDER = 3;
    private static final int EXPONENT_ORDER = 2;
    private static final int COUNT_ORDER = 1;

    private final int length;

    /** Only under a cap is a correction cut into parts, which must say where they start. */
    private final int positionBits;

    CorrectionFormat(BeliefSettings settings) {
        length = settings.length();
        positionBits = settings.method().capped() ? Integer.SIZE - Integer.numberOfLeadingZeros(length - 1) : 0;
    }

    /** Whether a frame on a live link is a correction. These are the bytes that "rate" counts. */
    public static boolean isCorrection(byte[] frame) {
        return frame.length == 1 || (frame.length > 1 && (frame[0] & 0xff) >= FIRST_DESCRIBED);
    }

    /** The blocks since the last correction, as a correction gives them. Throws {@link MalformedCodeException}. */
    public static int gap(byte[] frame) {
        int first = frame[0] & 0xff;
        if (frame.length == 1) {
            return readShort(first).gap();
        }
        if (first < FIRST_QUANTIZED) {
            return first - FIRST_DESCRIBED;
        }
        RangeDecoder in = new RangeDecoder(frame);
        in.flag(true);
        return in.count(0, GAP_ORDER);
    }

    /** The longest gap that such a correction can be written with. */
    static int maxGap(Correction correction) {
        return correction instanceof Correction.Described ? MAX_DESCRIBED_GAP : MAX_QUANTIZED_GAP;
    }

    /** The one index of a one-byte correction. */
    public static int shortIndex(byte[] frame) {
        return readShort(frame[0] & 0xff).indices()[0];
    }

    /** The one-byte correction with this gap and index. Throws {@link MalformedCodeException} if there is none. */
    public static byte[] writeShort(long gap, int index) {
        int code = gap < 0 || gap > SHORT_GAPS[0] || index == Integer.MIN_VALUE
                ? -1
                : shortCode(new Correction.Quantized((int) gap, 0, 0, new int[] {index}));
        if (code < 0) {
            throw new MalformedCodeException("a packed correction has no short form");
        }
        return new byte[] {(byte) code};
    }

    private static Correction.Quantized readShort(int code) {
        int gap = code / 2;
        int magnitude = 1;
        for (; gap >= SHORT_GAPS[magnitude - 1]; magnitude++) {
            gap -= SHORT_GAPS[magnitude - 1];
        }
        return new Correction.Quantized(gap, 0, 0, new int[] {code % 2 == 0 ? magnitude : -magnitude});
    }

    int positionBits() {
        return positionBits;
    }

    /** @param typical the size that the first index is expected to have */
    byte[] write(Correction correction, int typical) {
        if (correction instanceof Correction.Described described) {
            return ByteBuffer.allocate(1 + described.code().length)
                    .put((byte) (FIRST_DESCRIBED + described.gap()))
                    .put(described.code())
                    .array();
        }
        Correction.Quantized quantized = (Correction.Quantized) correction;
        int shortCode = shortCode(quantized);
        if (shortCode >= 0) {
            return new byte[] {(byte) shortCode};
        }
        RangeEncoder out = new RangeEncoder();
        code(out, quantized, typical);
        byte[] frame = out.finish();
        return frame.length > 1 ? frame : Arrays.copyOf(frame, 2);
    }

    Correction read(byte[] frame, int typical) {
        int first = frame[0] & 0xff;
        if (frame.length == 1) {
            return readShort(first);
        }
        return first < FIRST_QUANTIZED
                ? new Correction.Described(first - FIRST_DESCRIBED, Arrays.copyOfRange(frame, 1, frame.length))
                : code(new RangeDecoder(frame), Correction.Quantized.empty(0, 0), typical);
    }

    /** −1 if the correction has no one-byte form. */
    private static int shortCode(Correction.Quantized correction) {
        if (correction.exponentChange() != 0 || correction.first() != 0 || correction.indices().length != 1) {
            return -1;
        }
        int index = correction.indices()[0];
        int magnitude = Math.abs(index);
        if (magnitude == 0 || magnitude > SHORT_GAPS.length || correction.gap() >= SHORT_GAPS[magnitude - 1]) {
            return -1;
        }
        return 2 * (Arrays.stream(SHORT_GAPS, 0, magnitude - 1).sum() + correction.gap()) + (index < 0 ? 1 : 0);
    }

    /** Writes or reads the fields, each in an exponential Golomb code. An index's order follows the sizes before it. */
    private Correction.Quantized code(RangeCoder coder, Correction.Quantized given, int typical) {
        coder.flag(true);
        int gap = coder.count(given.gap(), GAP_ORDER);
        int exponentChange =
                coder.flag(given.exponentChange() != 0) ? coder.signedCount(given.exponentChange(), EXPONENT_ORDER) : 0;
        int count = length == 1 ? 1 : coder.count(given.indices().length, COUNT_ORDER);
        int first = count == 0 ? 0 : (int) coder.bits(given.first(), positionBits);
        if (count > length - first) {
            throw new MalformedCodeException("a correction is longer than its block");
        }
        int[] indices = Arrays.copyOf(given.indices(), count);
        // Twice the expected size, which keeps the fraction that matters between 0 and 1.
        int expected = 2 * typical;
        for (int i = 0; i < count; i++) {
            indices[i] = coder.signedCount(indices[i], Integer.SIZE - 1 - Integer.numberOfLeadingZeros(expected | 1));
            expected = expected / 2 + Math.min(Math.abs(indices[i]), 1 << 26);
        }
        return new Correction.Quantized(
                gap, exponentChange, first, length == 1 && indices[0] == 0 ? new int[0] : indices);
    }
}
