package io.meanmesh.averaging.entropy;

import java.nio.ByteBuffer;
import java.util.Arrays;

/** The writing half of a range coder with a 62-bit window, moved on 32 bits at a time. */
public final class RangeEncoder extends RangeCoder {
    private int[] words = new int[64];
    private int size;
    private long low;
    private long range = FULL_RANGE;

    @Override
    boolean decision(boolean value, int probability) {
        long bound = (range >>> PRECISION) * probability;
        if (value) {
            narrow(range - bound, bound);
        } else {
            narrow(0, range - bound);
        }
        return value;
    }

    @Override
    int fewBits(int value, int count) {
        long unit = range >>> count;
        narrow(unit * value, unit);
        return value;
    }

    /** The low bits of many values, at most 31 of each, packed into words. */
    public void lowBits(int[] values, int count) {
        long mask = (1L << count) - 1;
        long word = 0;
        int held = 0;
        for (int i = 0; count > 0 && i < values.length; i++) {
            word |= (values[i] & mask) << held;
            for (held += count; held >= PRECISION; held -= PRECISION, word >>>= PRECISION) {
                fewBits((int) word & 0xffff, PRECISION);
            }
        }
        bits(word, held);
    }

    /** A symbol that owns the counts from start to start + frequency, out of 2¹⁶. */
    void symbol(int start, int frequency) {
        long unit = range >>> PRECISION;
        narrow(unit * start, unit * frequency);
    }

    /** The shortest bytes that decode to what was written, given that a decoder reads zeros past the end. Not empty. */
    public byte[] finish() {
        long last = low + range - 1;
        if (low > 0) {
            low = last & -Long.highestOneBit((low - 1) ^ last);
        }
        shift();
        shift();
        ByteBuffer bytes = ByteBuffer.allocate(4 * size);
        bytes.asIntBuffer().put(words, 0, size);
        int length = 4 * size;
        while (length > 1 && bytes.get(length - 1) == 0) {
            length--;
        }
        return Arrays.copyOf(bytes.array(), length);
    }

    private void narrow(long offset, long width) {
        low += offset;
        range = width;
        if (width < MIN_RANGE) {
            shift();
            range <<= 32;
        }
    }

    private void shift() {
        if (low >= FULL_RANGE) {
            int carry = size - 1;
            while (++words[carry] == 0) {
                carry--;
            }
        }
        if (size == words.length) {
            words = Arrays.copyOf(words, 4 * size);
        }
        words[size++] = (int) (low >>> 30);
        low = (low & (MIN_RANGE - 1)) << 32;
    }
}
