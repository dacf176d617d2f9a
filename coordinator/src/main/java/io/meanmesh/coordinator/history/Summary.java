package io.meanmesh.coordinator.history;

import io.meanmesh.averaging.aggregate.Aggregates;
import java.nio.ByteBuffer;
import java.util.stream.DoubleStream;

/** The mean, range and error of some samples of one quantity. Summaries add up to that of all their samples. */
public final class Summary {
    private static final double TURN = 360;
    private static final double HALF_TURN = TURN / 2;

    /** Directions whose mean unit vector is shorter cancel out, as they do among nodes. */
    private static final double MIN_LENGTH = 0.01;

    private final boolean angle;
    private long first = Long.MAX_VALUE;
    private long last = Long.MIN_VALUE;
    private long count;

    /** Of directions, that of their sines. */
    private double sum;

    private double min = Double.POSITIVE_INFINITY;
    private double max = Double.NEGATIVE_INFINITY;

    // Of the samples whose error is known.
    private long errorCount;
    private double squaredErrors;

    // Only of directions. The signed ones are from -180 to 180, so that their range is not cut at north.
    private double cosines;
    private double signedMin = Double.POSITIVE_INFINITY;
    private double signedMax = Double.NEGATIVE_INFINITY;

    Summary(boolean angle) {
        this.angle = angle;
    }

    static boolean isAngle(String quantity) {
        return Aggregates.of(quantity).isAngle();
    }

    /** Reads what {@link #toBytes} wrote. */
    public static Summary fromBytes(byte[] stored) {
        ByteBuffer bytes = ByteBuffer.wrap(stored);
        Summary summary = new Summary(stored.length > 8 * Long.BYTES);
        summary.first = bytes.getLong();
        summary.last = bytes.getLong();
        summary.count = bytes.getLong();
        summary.errorCount = bytes.getLong();
        summary.sum = bytes.getDouble();
        summary.min = bytes.getDouble();
        summary.max = bytes.getDouble();
        summary.squaredErrors = bytes.getDouble();
        if (summary.angle) {
            summary.cosines = bytes.getDouble();
            summary.signedMin = bytes.getDouble();
            summary.signedMax = bytes.getDouble();
        }
        return summary;
    }

    /** As the store keeps it: four longs and four doubles, and three more for directions, all big-endian. */
    public byte[] toBytes() {
        ByteBuffer bytes = ByteBuffer.allocate((angle ? 11 : 8) * Long.BYTES);
        bytes.putLong(first).putLong(last).putLong(count).putLong(errorCount);
        DoubleStream.of(sum, min, max, squaredErrors, cosines, signedMin, signedMax)
                .limit(bytes.remaining() / Double.BYTES)
                .forEach(bytes::putDouble);
        return bytes.array();
    }

    void add(long time, double value, double distortion) {
        first = Math.min(first, time);
        last = Math.max(last, time);
        count++;
        min = Math.min(min, value);
        max = Math.max(max, value);
        if (!Double.isNaN(distortion)) {
            errorCount++;
            squaredErrors += distortion;
        }
        if (angle) {
            sum += StrictMath.sin(Math.toRadians(value));
            cosines += StrictMath.cos(Math.toRadians(value));
            signedMin = Math.min(signedMin, signed(value));
            signedMax = Math.max(signedMax, signed(value));
        } else {
            sum += value;
        }
    }

    /** Takes in the samples of another. */
    public void add(Summary other) {
        first = Math.min(first, other.first);
        last = Math.max(last, other.last);
        count += other.count;
        sum += other.sum;
        min = Math.min(min, other.min);
        max = Math.max(max, other.max);
        errorCount += other.errorCount;
        squaredErrors += other.squaredErrors;
        cosines += other.cosines;
        signedMin = Math.min(signedMin, other.signedMin);
        signedMax = Math.max(signedMax, other.signedMax);
    }

    long first() {
        return first;
    }

    long last() {
        return last;
    }

    /** Of directions, the circular mean, which is NaN if they cancel out. */
    public double mean() {
        if (!angle || min == max) {
            // The sum's rounding must not carry it out of the range.
            return Math.max(min, Math.min(max, sum / count));
        }
        return StrictMath.hypot(sum, cosines) < MIN_LENGTH * count
                ? Double.NaN
                : (Math.toDegrees(StrictMath.atan2(sum, cosines)) + TURN) % TURN;
    }

    /** Of directions, the end of their arc anticlockwise of the mean. It may be below 0. */
    double min() {
        return Math.min(mean(), crossesNorth() ? signedMin + turnOfMean() : min);
    }

    /** Of directions, the end of their arc clockwise of the mean. It may be above 360. */
    double max() {
        return Math.max(mean(), crossesNorth() ? signedMax + turnOfMean() : max);
    }

    /** Of a single sample; NaN if it is unknown. */
    double rmse() {
        return Math.sqrt(squaredErrors / errorCount);
    }

    private boolean crossesNorth() {
        return angle && signedMin < 0 && signedMax >= 0 && signedMax - signedMin < max - min;
    }

    private double turnOfMean() {
        return mean() < HALF_TURN ? 0 : TURN;
    }

    private static double signed(double degrees) {
        return degrees < HALF_TURN ? degrees : degrees - TURN;
    }
}
