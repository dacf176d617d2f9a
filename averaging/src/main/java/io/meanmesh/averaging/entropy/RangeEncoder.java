package io.meanmesh.averaging.entropy;

import java.util.Arrays;

/** The writing half of a range coder with a 62-bit window, moved on 32 bits at a time. */
public final class RangeEncoder extends RangeCoder {
    private static final int DEFAULT_WORDS = 8;

    private int[] words;
    private int size;
    private long low;
    private long range = FULL_RANGE;

    public RangeEncoder() {
        this(new int[DEFAULT_WORDS]);
    }

    /** @param buffer for the code until it is finished; a larger one is made if it fills up */
    public RangeEncoder(int[] buffer) {
        words = buffer;
    }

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

    /**
     * Independent indices, each from the table for the parity of its trellis state. Without a trellis, all are even.
     */
    void symbols(int[] indices, SymbolTable[] byParity, boolean trellis) {
        // The coder's state is kept in local variables, which stay in registers.
        long bottom = low;
        long width = range;
        int state = 0;
        for (int index : indices) {
            SymbolTable table = byParity[state & 1];
            state = trellis ? TrellisStates.next(state, index) : 0;
            int maxIndex = table.maxIndex();
            boolean escapes = index > maxIndex || index < -maxIndex;
            int span = table.span(escapes ? 2 * maxIndex + 1 : index + maxIndex);
            long unit = width >>> PRECISION;
            bottom += unit * SymbolTable.start(span);
            width = unit * SymbolTable.frequency(span);
            if (width < MIN_RANGE) {
                bottom = shift(bottom);
                width <<= 32;
            }
            if (escapes) {
                low = bottom;
                range = width;
                number(index - (long) Integer.signum(index) * maxIndex);
                bottom = low;
                width = range;
            }
        }
        low = bottom;
        range = width;
    }

    /** The shortest bytes that decode to what was written, given that a decoder reads zeros past the end. Not empty. */
    public byte[] finish() {
        long last = low + range - 1;
        if (low > 0) {
            low = last & -Long.highestOneBit((low - 1) ^ last);
        }
        shift(shift(low));
        int length = 4 * size;
        while (length > 1 && byteAt(length - 1) == 0) {
            length--;
        }
        byte[] bytes = new byte[length];
        int whole = length / 4;
        for (int i = 0; i < whole; i++) {
            WORD.set(bytes, 4 * i, words[i]);
        }
        for (int i = 4 * whole; i < length; i++) {
            bytes[i] = byteAt(i);
        }
        return bytes;
    }

    private byte byteAt(int index) {
        return (byte) (words[index / 4] >>> (24 - 8 * (index % 4)));
    }

    private void narrow(long offset, long width) {
        low += offset;
        range = width;
        if (width < MIN_RANGE) {
            low = shift(low);
            range <<= 32;
        }
    }

    /** Writes the top word of the range's bottom, and returns what is left of it. */
    private long shift(long bottom) {
        if (bottom >= FULL_RANGE) {
            int carry = size - 1;
            while (++words[carry] == 0) {
                carry--;
            }
        }
        if (size == words.length) {
            words = Arrays.copyOf(words, 4 * size);
        }
        words[size++] = (int) (bottom >>> 30);
        return (bottom & (MIN_RANGE - 1)) << 32;
    }
}
