package io.meanmesh.agent.sampling;

import io.meanmesh.proto.Frames;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Disk;
import io.meanmesh.transport.host.CheckedRecord;
import io.meanmesh.transport.host.FileErrors;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/**
 * An agent's live plan, which it goes on with after a restart. On a disk it is one {@link CheckedRecord}. Any thread
 * may use it.
 */
public final class PlanFile {
    private static final String NAME = "plan";

    private final @Nullable Disk disk;
    private final Logger log;
    private Wire.@Nullable StoredPlan plan;

    /** Whether the disk differs, as after a failed write. */
    private boolean unwritten;

    PlanFile(@Nullable Disk disk, Logger log) {
        this.disk = disk;
        this.log = log;
    }

    /** Throws if a later release of meanmesh wrote it. */
    static PlanFile open(Disk disk, Logger log) throws IOException {
        PlanFile file = new PlanFile(disk, log);
        if (disk.size(NAME) > 0) {
            ByteBuffer body = CheckedRecord.read(
                    ByteBuffer.wrap(disk.read(NAME, 0, Frames.MAX_FRAME_BYTES)), Frames.MAX_FRAME_BYTES);
            if (body == null) {
                log.warn("The stored plan is damaged. This node waits for the coordinator to give it again.");
            } else {
                file.plan = Wire.StoredPlan.parseFrom(body);
            }
        }
        return file;
    }

    public synchronized Optional<Wire.StoredPlan> plan() {
        return Optional.ofNullable(plan);
    }

    public synchronized void save(Wire.StoredPlan next) {
        plan = next;
        unwritten = false;
        write();
    }

    public synchronized void clear() {
        if (plan != null) {
            plan = null;
            unwritten = false;
            write();
        }
    }

    synchronized void flush() {
        if (unwritten) {
            write();
        }
    }

    private void write() {
        try {
            if (disk != null && plan != null) {
                disk.replace(NAME, CheckedRecord.write(plan.toByteArray()));
            } else if (disk != null) {
                disk.delete(NAME);
            }
            unwritten = false;
        } catch (IOException e) {
            if (!unwritten) {
                log.warn("The plan cannot be written: " + FileErrors.describe(e)
                        + " After a restart, this node may need the coordinator.");
            }
            unwritten = true;
        }
    }
}
