package io.meanmesh.averaging.entropy;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * One direction of a range coder. An encoder writes the value that it is given and returns it; a decoder ignores that
 * value and returns what it reads. So a format is written down once, and the two directions cannot disagree.
 */
public abstract class RangeCoder {
    /** Probabilities are fractions of 2 to this power. */
    static final int PRECISION = 16;

    static final long FULL_RANGE = 1L << 62;
    static final long MIN_RANGE = 1L << 30;

    /** Reads and writes four bytes at once. */
    static final VarHandle WORD = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.BIG_ENDIAN);

    RangeCoder() {}

    /** A decision that is true with the given probability, in units of 2⁻¹⁶, which must be above 0 and below 2¹⁶. */
    abstract boolean decision(boolean value, int probability);

    /** Up to 16 bits, all values equally likely. */
    abstract int fewBits(int value, int count);

    /** The low bits of a value, at most 63 of them. */
    public final long bits(long value, int count) {
        long result = 0;
        for (int done = 0; done < count; done += PRECISION) {
            int part = Math.min(PRECISION, count - done);
            result |= (long) fewBits((int) (value >>> done) & ((1 << part) - 1), part) << done;
        }
        return result;
    }

    public final boolean flag(boolean value) {
        return fewBits(value ? 1 : 0, 1) == 1;
    }

    /** A flag that takes four bits if it is set, and else a tenth of one. */
    public final boolean rare(boolean value) {
        return decision(value, 1 << (PRECISION - 4));
    }

    /** A number from 0 up, in an exponential Golomb code that suits values near 2 to the given order. */
    public final int count(int value, int order) {
        long biased = value + (1L << order);
        int length = order;
        while (flag(biased >>> (length + 1) != 0)) {
            if (++length > 29) {
                throw new MalformedCodeException("a count is too large");
            }
        }
        return (int) ((1L << length) + bits(biased, length) - (1L << order));
    }

    /** A small number of either sign. */
    public final int signedCount(int value, int order) {
        int folded = count((value << 1) ^ (value >> 31), order);
        return (folded >>> 1) ^ -(folded & 1);
    }

    /** A number of either sign and any size below 2⁶²: its length, then its digits. Zero takes one bit. */
    public final long number(long value) {
        if (!flag(value != 0)) {
            return 0;
        }
        int length = count(63 - Long.numberOfLeadingZeros(Math.abs(value) | 1), 2);
        if (length > 61) {
            throw new MalformedCodeException("a number is too large");
        }
        long magnitude = (1L << length) + bits(Math.abs(value), length);
        return flag(value < 0) ? -magnitude : magnitude;
    }
}
