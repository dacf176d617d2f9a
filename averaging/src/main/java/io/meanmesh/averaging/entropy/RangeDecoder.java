package io.meanmesh.averaging.entropy;

/** The reading half of the range coder. Any bytes decode to something, in time bounded by what is asked for. */
public final class RangeDecoder extends RangeCoder {
    private final byte[] bytes;
    private int index;
    private long range = FULL_RANGE;
    /** How far the coded point lies above the bottom of the range. */
    private long offset;
    /** The two bits that were read but do not fit the window yet. */
    private long spare;

    public RangeDecoder(byte[] bytes) {
        this.bytes = bytes;
        refill();
        refill();
    }

    @Override
    boolean decision(boolean ignored, int probability) {
        long bound = (range >>> PRECISION) * probability;
        long split = range - bound;
        if (offset >= split) {
            narrow(split, bound);
            return true;
        }
        narrow(0, split);
        return false;
    }

    @Override
    int fewBits(int ignored, int count) {
        long unit = range >>> count;
        int value = slot(unit, count);
        narrow(unit * value, unit);
        return value;
    }

    /** Reads what {@link RangeEncoder#lowBits} wrote. */
    public int[] lowBits(int length, int count) {
        int[] values = new int[length];
        long mask = (1L << count) - 1;
        long unread = (long) length * count;
        long word = 0;
        int held = 0;
        for (int i = 0; count > 0 && i < length; i++, held -= count, word >>>= count) {
            for (; held < count; held += PRECISION, unread -= PRECISION) {
                word |= (long) fewBits(0, (int) Math.min(PRECISION, unread)) << held;
            }
            values[i] = (int) (word & mask);
        }
        return values;
    }

    /** The count, out of 2¹⁶, that the next symbol owns. Follow with {@link #symbol}. */
    int peek() {
        return slot(range >>> PRECISION, PRECISION);
    }

    void symbol(int start, int frequency) {
        long unit = range >>> PRECISION;
        narrow(unit * start, unit * frequency);
    }

    private int slot(long unit, int bits) {
        long slot = offset / unit;
        if (slot >>> bits != 0) {
            throw new MalformedCodeException("a symbol is out of range");
        }
        return (int) slot;
    }

    private void narrow(long below, long width) {
        offset -= below;
        range = width;
        if (width < MIN_RANGE) {
            refill();
            range <<= 32;
        }
    }

    private void refill() {
        long word = 0;
        for (int i = 0; i < 4; i++, index++) {
            word = word << 8 | (index < bytes.length ? bytes[index] & 0xff : 0);
        }
        offset = offset << 32 | spare << 30 | word >>> 2;
        spare = word & 3;
    }
}
