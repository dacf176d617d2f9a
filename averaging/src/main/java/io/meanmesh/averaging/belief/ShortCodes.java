package io.meanmesh.averaging.belief;

import io.meanmesh.averaging.entropy.MalformedCodeException;
import java.util.Arrays;

/** A table of one-byte corrections. Each has a gap and one index, and the byte's last bit is the index's sign. */
final class ShortCodes {
    /** A slow signal has small indices after long gaps, and a quick one the reverse. */
    static final ShortCodes PLAIN = new ShortCodes(0, 72, 20, 8, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2);

    /** For indices with a {@link SlopeHint}. From counts on indoor temperatures, air quality and random walks. */
    static final ShortCodes HINTED = new ShortCodes(1, 39, 18, 18, 3, 4, 3, 1, 2, 1, 1, 1, 1, 1, 1, 1, 1);

    /** For blocks, and for beliefs that are corrected several times in one. */
    static final ShortCodes FREQUENT = new ShortCodes(0, 36, 20, 12, 6, 4, 3, 3, 2, 2, 2, 2, 2, 2);

    private final int firstGap;

    /** For the indices ±1, ±2 and so on, their first place in the table; and then its size. */
    private final int[] starts;

    /** @param gaps for the indices ±1, ±2 and so on, how many gaps from the first have a byte */
    private ShortCodes(int firstGap, int... gaps) {
        this.firstGap = firstGap;
        starts = new int[gaps.length + 1];
        Arrays.setAll(starts, row -> Arrays.stream(gaps, 0, row).sum());
    }

    /** −1 if the table has none. */
    int code(long gap, int index) {
        long row = Math.abs((long) index) - 1;
        if (row < 0 || row + 1 >= starts.length || gap < firstGap) {
            return -1;
        }
        long place = starts[(int) row] + gap - firstGap;
        return place < starts[(int) row + 1] ? 2 * (int) place + (index < 0 ? 1 : 0) : -1;
    }

    /** Throws {@link MalformedCodeException}. */
    Correction.Quantized read(byte code) {
        int place = (code & 0xff) / 2;
        for (int size = 1; size < starts.length; size++) {
            if (place < starts[size]) {
                int index = code % 2 == 0 ? size : -size;
                return new Correction.Quantized(firstGap + place - starts[size - 1], 0, 0, new int[] {index});
            }
        }
        throw new MalformedCodeException("a correction is not in the table");
    }
}
