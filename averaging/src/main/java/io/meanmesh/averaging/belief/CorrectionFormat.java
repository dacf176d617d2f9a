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

    /** Well within what a count can hold. */
    static final int MAX_QUANTIZED_GAP = 1 << 28;

    private static final int GAP_ORDER = 3;

    /** The orders of a compact correction's gap: with a hint, it is one that was too long for the table. */
    private static final int HINTED_GAP_ORDER = 4;

    private static final int EXPONENT_ORDER = 2;
    private static final int COUNT_ORDER = 1;

    private final int length;
    private final boolean compact;
    private final boolean hints;
    private final ShortCodes table;

    /** Only under a cap is a correction cut into parts, which must say where they start. */
    private final int positionBits;

    public CorrectionFormat(BeliefSettings settings) {
        length = settings.length();
        compact = settings.compact();
        hints = settings.hasHints();
        table = hints ? ShortCodes.HINTED : compact ? ShortCodes.FREQUENT : ShortCodes.PLAIN;
        positionBits = settings.method().capped() ? Integer.SIZE - Integer.numberOfLeadingZeros(length - 1) : 0;
    }

    /** Whether a frame on a live link is a correction. These are the bytes that "rate" counts. */
    public static boolean isCorrection(byte[] frame) {
        return frame.length == 1 || (frame.length > 1 && (frame[0] & 0xff) >= FIRST_DESCRIBED);
    }

    /** The blocks since the last correction, as a correction gives them. Throws {@link MalformedCodeException}. */
    public int gap(byte[] frame) {
        int first = frame[0] & 0xff;
        if (frame.length == 1) {
            return table.read(frame[0]).gap();
        }
        return first < FIRST_QUANTIZED ? first - FIRST_DESCRIBED : codeHead(new RangeDecoder(frame), false, 0);
    }

    /** The longest gap that such a correction can be written with. */
    static int maxGap(Correction correction) {
        return correction instanceof Correction.Described ? MAX_DESCRIBED_GAP : MAX_QUANTIZED_GAP;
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
        int shortCode = quantized.exponentChange() == 0 && quantized.first() == 0 && quantized.indices().length == 1
                ? table.code(quantized.gap(), quantized.indices()[0])
                : -1;
        if (shortCode >= 0) {
            return new byte[] {(byte) shortCode};
        }
        byte[] pair = compact && quantized.indices().length <= Short.SIZE ? writeLong(quantized, typical, true) : null;
        return pair != null && pair.length == 2 ? pair : writeLong(quantized, typical, false);
    }

    private byte[] writeLong(Correction.Quantized correction, int typical, boolean isPair) {
        RangeEncoder out = new RangeEncoder();
        code(out, correction, typical, isPair);
        byte[] frame = out.finish();
        return frame.length > 1 ? frame : Arrays.copyOf(frame, 2);
    }

    Correction read(byte[] frame, int typical) {
        int first = frame[0] & 0xff;
        if (frame.length == 1) {
            return table.read(frame[0]);
        }
        return first < FIRST_QUANTIZED
                ? new Correction.Described(first - FIRST_DESCRIBED, Arrays.copyOfRange(frame, 1, frame.length))
                : code(new RangeDecoder(frame), Correction.Quantized.empty(0, 0), typical, false);
    }

    /**
     * Writes or reads the first bits and the gap.
     *
     * @param isPair whether to start with the bits that mark a frame of two bytes, which needs no length
     */
    private int codeHead(RangeCoder coder, boolean isPair, int gap) {
        coder.flag(true);
        if (!compact) {
            return coder.count(gap, GAP_ORDER);
        }
        if (coder.flag(isPair)) {
            coder.flag(false);
        }
        if (hints) {
            return coder.count(gap, HINTED_GAP_ORDER);
        }
        // 1 is the likeliest gap, so it changes places with 0.
        int place = coder.count(gap < 2 ? 1 - gap : gap, 0);
        return place < 2 ? 1 - place : place;
    }

    /**
     * Writes or reads the fields, each in an exponential Golomb code. An index's order follows the sizes before it. A
     * compact correction needs no count: a frame's last zeros are not sent, and are read as indices of 0.
     */
    private Correction.Quantized code(RangeCoder coder, Correction.Quantized given, int typical, boolean isPair) {
        int gap = codeHead(coder, isPair, given.gap());
        int exponentChange =
                coder.flag(given.exponentChange() != 0) ? coder.signedCount(given.exponentChange(), EXPONENT_ORDER) : 0;
        boolean counted = length > 1 && !compact;
        int count = counted ? coder.count(given.indices().length, COUNT_ORDER) : length;
        int first = count == 0 ? 0 : (int) coder.bits(given.first(), positionBits);
        if (count > length - first) {
            throw new MalformedCodeException("a correction is longer than its block");
        }
        int[] indices = Arrays.copyOf(given.indices(), count);
        int used = counted ? count : 0;
        // Twice the expected size, which keeps the fraction that matters between 0 and 1.
        int expected = 2 * typical;
        for (int i = 0; i < count; i++) {
            indices[i] = coder.signedCount(indices[i], Integer.SIZE - 1 - Integer.numberOfLeadingZeros(expected | 1));
            expected = expected / 2 + Math.min(Math.abs(indices[i]), 1 << 26);
            used = indices[i] == 0 ? used : Math.max(used, i + 1);
        }
        return new Correction.Quantized(gap, exponentChange, first, Arrays.copyOf(indices, used));
    }
}
