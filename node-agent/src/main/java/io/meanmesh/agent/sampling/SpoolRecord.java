package io.meanmesh.agent.sampling;

import io.meanmesh.proto.wire.Wire;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * Consecutive samples, as one record of the spool's files. All numbers are big-endian: the body's length (4 bytes), the
 * body, and a CRC-32C of both (4). The body is the format's version (1), the grid's run, interval and anchor tick, the
 * first tick (8 each), and a double for each sample, NaN where there is none.
 */
record SpoolRecord(Wire.Grid grid, long firstTick, double[] values) {
    static final int VERSION = 1;

    /** The most samples in a record. */
    static final int MAX_SAMPLES = 4096;

    private static final int HEADER_BYTES = 1 + 4 * Long.BYTES;
    private static final int FRAMING_BYTES = 2 * Integer.BYTES;

    long end() {
        return firstTick + values.length;
    }

    byte[] toBytes() {
        int length = HEADER_BYTES + Double.BYTES * values.length;
        ByteBuffer bytes = ByteBuffer.allocate(length + FRAMING_BYTES)
                .putInt(length)
                .put((byte) VERSION)
                .putLong(grid.getRun())
                .putLong(grid.getIntervalNanos())
                .putLong(grid.getAnchorTick())
                .putLong(firstTick);
        Arrays.stream(values).forEach(bytes::putDouble);
        return bytes.putInt(checksum(bytes.slice(0, bytes.position()))).array();
    }

    /** The record at the buffer's position, which then moves past it; null if what stands there is torn or damaged. */
    static @Nullable SpoolRecord read(ByteBuffer bytes) throws IOException {
        int start = bytes.position();
        int length = bytes.remaining() < FRAMING_BYTES ? 0 : bytes.getInt(start);
        if (length < 1
                || length > Math.min(bytes.remaining() - FRAMING_BYTES, HEADER_BYTES + Double.BYTES * MAX_SAMPLES)
                || checksum(bytes.slice(start, Integer.BYTES + length))
                        != bytes.getInt(start + Integer.BYTES + length)) {
            return null;
        }
        ByteBuffer body = bytes.slice(start + Integer.BYTES, length);
        int version = body.get();
        if (version != VERSION) {
            throw new IOException("it has format " + version + ", from a later meanmesh. Upgrade this agent");
        }
        if (length < HEADER_BYTES) {
            return null;
        }
        Wire.Grid grid = Wire.Grid.newBuilder()
                .setRun(body.getLong())
                .setIntervalNanos(body.getLong())
                .setAnchorTick(body.getLong())
                .build();
        long firstTick = body.getLong();
        double[] values = new double[body.remaining() / Double.BYTES];
        body.asDoubleBuffer().get(values);
        bytes.position(start + length + FRAMING_BYTES);
        return new SpoolRecord(grid, firstTick, values);
    }

    private static int checksum(ByteBuffer bytes) {
        CRC32C crc = new CRC32C();
        crc.update(bytes);
        return (int) crc.getValue();
    }
}
