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
        offset = refill(refill(0));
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
        int value = slot(offset, unit, count);
        narrow(unit * value, unit);
        return value;
    }

    /** Reads what {@link RangeEncoder#lowBits} wrote. */
    public void lowBits(int[] values, int count) {
        int length = values.length;
        long mask = (1L << count) - 1;
        long unread = (long) length * count;
        long word = 0;
        int held = 0;
        for (int i = 0; i < length; i++, held -= count, word >>>= count) {
            for (; held < count; held += PRECISION, unread -= PRECISION) {
                word |= (long) fewBits(0, (int) Math.min(PRECISION, unread)) << held;
            }
            values[i] = (int) (word & mask);
        }
    }

    /** Reads what {@link RangeEncoder#symbols} wrote, and on a trellis also its values in half-steps. */
    void symbols(int[] indices, int[] halfSteps, SymbolTable[] byParity, boolean trellis) {
        // The coder's state is kept in local variables, which stay in registers.
        long above = offset;
        long width = range;
        int state = 0;
        for (int i = 0; i < indices.length; i++) {
            SymbolTable table = byParity[state & 1];
            long unit = width >>> PRECISION;
            // Each step waits for the one before, so the usual path is kept to a division, a load and a product.
            int entry = (int) (above / (unit << SymbolTable.LOOKUP_SHIFT)) & (SymbolTable.ENTRIES - 1);
            int symbol = table.guess(entry);
            long rest = above - unit * table.startOfGuess(entry);
            width = unit * table.frequencyOfGuess(entry);
            if (rest >= width) {
                symbol = table.search(symbol, slot(above, unit, PRECISION));
                rest = above - unit * SymbolTable.start(table.span(symbol));
                width = unit * SymbolTable.frequency(table.span(symbol));
            }
            above = rest;
            if (width < MIN_RANGE) {
                above = refill(above);
                width <<= 32;
            }
            int value = symbol - table.maxIndex();
            if (value > table.maxIndex()) {
                offset = above;
                range = width;
                int beyond = (int) number(0);
                value = beyond + Integer.signum(beyond) * table.maxIndex();
                above = offset;
                width = range;
            }
            indices[i] = value;
            if (trellis) {
                halfSteps[i] = TrellisStates.halfSteps(state, value);
                state = TrellisStates.next(state, value);
            }
        }
        offset = above;
        range = width;
    }

    private static int slot(long offset, long unit, int bits) {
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
            offset = refill(offset);
            range <<= 32;
        }
    }

    /** Moves an offset on by the next word. */
    private long refill(long above) {
        long word = index + 4 <= bytes.length ? Integer.toUnsignedLong((int) WORD.get(bytes, index)) : lastWord();
        index += 4;
        long moved = above << 32 | spare << 30 | word >>> 2;
        spare = word & 3;
        return moved;
    }

    /** A word that runs past the end, where there are zeros. */
    private long lastWord() {
        long word = 0;
        for (int i = index; i < index + 4; i++) {
            word = word << 8 | (i < bytes.length ? bytes[i] & 0xff : 0);
        }
        return word;
    }
}
