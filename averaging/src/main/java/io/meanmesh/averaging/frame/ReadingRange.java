package io.meanmesh.averaging.frame;

import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.entropy.RangeCoder;

/**
 * The lowest and the highest of some readings. Under a budget nothing else bounds an estimate's error, so every
 * estimate is held to the range that its view has read, widened by a margin.
 */
public record ReadingRange(double low, double high) {
    /** Of no readings. It sets no limit. */
    public static final ReadingRange EMPTY = new ReadingRange(Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY);

    /**
     * The margin at each end, as a share of the width. Readings inside it are no news, so a range that doubles is sent
     * at most six times.
     */
    private static final double MARGIN = 0.125;

    public ReadingRange {
        // −0 is sent as 0, and must equal it.
        low += 0.0;
        high += 0.0;
    }

    public boolean isEmpty() {
        return low > high;
    }

    public double width() {
        return isEmpty() ? 0 : high - low;
    }

    public double middle() {
        return isEmpty() ? 0 : (low + high) / 2;
    }

    public ReadingRange with(double reading) {
        return reading < low || reading > high
                ? new ReadingRange(Math.min(low, reading), Math.max(high, reading))
                : this;
    }

    public ReadingRange with(ReadingRange other) {
        return other.isEmpty() ? this : with(other.low).with(other.high);
    }

    /** Whether all those readings are within the margins, so that {@link #limit} leaves any mean of them alone. */
    public boolean allows(ReadingRange other) {
        return other.isEmpty() || (!isEmpty() && limit(other.low) == other.low && limit(other.high) == other.high);
    }

    /** The nearest value within the margins. */
    double limit(double value) {
        return isEmpty() ? value : Math.max(low - MARGIN * width(), Math.min(high + MARGIN * width(), value));
    }

    /** Writes or reads the ends that differ from those of the range before. Throws {@link MalformedCodeException}. */
    ReadingRange code(RangeCoder coder, ReadingRange before) {
        ReadingRange coded = new ReadingRange(end(coder, low, before.low), end(coder, high, before.high));
        if (!coded.equals(EMPTY) && (coded.isEmpty() || !Double.isFinite(coded.width()))) {
            throw new MalformedCodeException("a range of readings makes no sense");
        }
        return coded;
    }

    private static double end(RangeCoder coder, double value, double before) {
        if (!coder.flag(value != before)) {
            return before;
        }
        double size = Double.longBitsToDouble(coder.bits(Double.doubleToLongBits(value), Long.SIZE - 1));
        return coder.flag(value < 0) ? -size : size;
    }
}
