package io.meanmesh.transport.datagram;

import io.meanmesh.transport.Disk;
import io.meanmesh.transport.host.CheckedRecord;
import io.meanmesh.transport.host.FileErrors;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/**
 * What the link layer keeps across restarts, as a {@link CheckedRecord} in each file. With no disk it keeps nothing.
 */
final class StationFiles {
    private static final int MAX_BYTES = 1024;

    private final @Nullable Disk disk;
    private final Logger log;
    private boolean failing;

    StationFiles(@Nullable Disk disk, Logger log) {
        this.disk = disk;
        this.log = log;
    }

    /** Null if there is no such file, and empty if it is damaged. Throws if a later release of meanmesh wrote it. */
    @Nullable
    ByteBuffer read(String name) throws IOException {
        if (disk == null || disk.size(name) == 0) {
            return null;
        }
        ByteBuffer body = CheckedRecord.read(ByteBuffer.wrap(disk.read(name, 0, MAX_BYTES)), MAX_BYTES);
        if (body == null) {
            log.warn("The spool's file \"" + name + "\" is damaged. It will be written anew.");
        }
        return body == null ? ByteBuffer.allocate(0) : body;
    }

    void write(String name, byte[] body) {
        try {
            if (disk != null) {
                disk.replace(name, CheckedRecord.write(body));
            }
            failing = false;
        } catch (IOException e) {
            if (!failing) {
                log.warn("The spool's file \"" + name + "\" cannot be written: " + FileErrors.describe(e)
                        + " A restart would forget the radio's last hour of airtime, and any new network key.");
            }
            failing = true;
        }
    }
}
