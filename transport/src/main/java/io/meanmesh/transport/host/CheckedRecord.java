package io.meanmesh.transport.host;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * A record in an agent's files, which shows whether it is whole. All numbers are big-endian: the length of what follows
 * up to the checksum (4 bytes), the format's version (1), the body, and a CRC-32C of all that (4).
 */
public final class CheckedRecord {
    public static final int VERSION = 1;

    private static final int FRAMING_BYTES = 2 * Integer.BYTES;

    private CheckedRecord() {}

    public static byte[] write(byte[] body) {
        ByteBuffer bytes = ByteBuffer.allocate(FRAMING_BYTES + 1 + body.length)
                .putInt(1 + body.length)
                .put((byte) VERSION)
                .put(body);
        return bytes.putInt(checksum(bytes.slice(0, bytes.position()))).array();
    }

    /** The body of the record at the buffer's position, which then moves past it; null if that is torn or damaged. */
    public static @Nullable ByteBuffer read(ByteBuffer bytes, int maxBodyBytes) throws IOException {
        int start = bytes.position();
        int length = bytes.remaining() < FRAMING_BYTES ? 0 : bytes.getInt(start);
        if (length < 1
                || length > Math.min(bytes.remaining() - FRAMING_BYTES, 1 + maxBodyBytes)
                || checksum(bytes.slice(start, Integer.BYTES + length))
                        != bytes.getInt(start + Integer.BYTES + length)) {
            return null;
        }
        int version = bytes.get(start + Integer.BYTES);
        if (version != VERSION) {
            throw new IOException("it has format " + version + ", from a later meanmesh. Upgrade this agent");
        }
        bytes.position(start + length + FRAMING_BYTES);
        return bytes.slice(start + Integer.BYTES + 1, length - 1);
    }

    private static int checksum(ByteBuffer bytes) {
        CRC32C crc = new CRC32C();
        crc.update(bytes);
        return (int) crc.getValue();
    }
}
