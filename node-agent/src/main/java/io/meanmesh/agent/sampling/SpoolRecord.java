package io.meanmesh.agent.sampling;

import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.host.CheckedRecord;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Consecutive samples, as a {@link CheckedRecord} of the spool's files. Its body is the grid's run, interval and anchor
 * tick, the first tick (8 each), and a double for each sample, NaN where there is none. A record with no samples only
 * says how far sampling had come.
 */
record SpoolRecord(Wire.Grid grid, long firstTick, double[] values) {

    /** The most samples in a record. */
    static final int MAX_SAMPLES = 4096;

    private static final int HEADER_BYTES = 4 * Long.BYTES;

    long end() {
        return firstTick + values.length;
    }

    byte[] toBytes() {
        ByteBuffer bytes = ByteBuffer.allocate(HEADER_BYTES + Double.BYTES * values.length)
                .putLong(grid.getRun())
                .putLong(grid.getIntervalNanos())
                .putLong(grid.getAnchorTick())
                .putLong(firstTick);
        Arrays.stream(values).forEach(bytes::putDouble);
        return CheckedRecord.write(bytes.array());
    }

    /** The record at the buffer's position, which then moves past it; null if what stands there is torn or damaged. */
    static @Nullable SpoolRecord read(ByteBuffer bytes) throws IOException {
        ByteBuffer body = CheckedRecord.read(bytes, HEADER_BYTES + Double.BYTES * MAX_SAMPLES);
        if (body == null || body.remaining() < HEADER_BYTES) {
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

        return new SpoolRecord(grid, firstTick, values);
    }
}
