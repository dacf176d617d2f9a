package io.meanmesh.proto.message;

import com.google.protobuf.ByteString;
import com.google.protobuf.CodedInputStream;
import io.meanmesh.averaging.screening.Level;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * A node's levels that are due.
 *
 * @param sentBytes under a live plan, what the node has written to its neighbours since its last report
 */
public record LevelReport(List<Level> levels, long sentBytes) {
    /** As {@code BlockReady} has them. */
    public static ByteString pack(List<Level> levels) {
        ByteBuffer bytes = ByteBuffer.allocate(Level.BYTES * levels.size());
        levels.forEach(level -> bytes.putInt(level.toBits()));
        return ByteString.copyFrom(bytes.array());
    }

    /** Bytes that make no whole level are ignored. */
    public static List<Level> unpack(ByteString packed) {
        List<Level> levels = new ArrayList<>(packed.size() / Level.BYTES);
        for (ByteBuffer bytes = packed.asReadOnlyByteBuffer(); bytes.remaining() >= Level.BYTES; ) {
            levels.add(Level.fromBits(bytes.getInt()));
        }
        return levels;
    }

    public ByteString toWire() {
        ByteString.Output count = ByteString.newOutput(Long.BYTES);
        long rest = sentBytes;
        for (; rest > 0x7f; rest >>>= 7) {
            count.write((int) rest | 0x80);
        }
        count.write((int) rest);
        return count.toByteString().concat(pack(levels));
    }

    /** Throws IllegalArgumentException at a report that makes no sense. */
    public static LevelReport fromWire(ByteString wire) {
        try {
            CodedInputStream in = wire.newCodedInput();
            long sentBytes = in.readRawVarint64();
            return new LevelReport(unpack(wire.substring(in.getTotalBytesRead())), Math.max(0, sentBytes));
        } catch (IOException e) {
            throw new IllegalArgumentException("a report of levels is cut short", e);
        }
    }
}
