package io.meanmesh.agent.sampling;

import io.meanmesh.proto.Disk;
import io.meanmesh.proto.host.FileErrors;
import java.io.IOException;
import org.slf4j.Logger;
import org.slf4j.helpers.NOPLogger;

/** What an agent keeps of live plans, in its spool's folder: the plan, and the latest averages. */
public final class LiveStorage {
    /** Averages that wait for a disk, or have none, take at most so many bytes of memory: a day and a half at 1 s. */
    private static final long MAX_MEMORY_BYTES = 1 << 20;

    private final PlanFile plan;
    private final AverageSpool averages;
    private final Logger log;
    private boolean failing;

    private LiveStorage(PlanFile plan, AverageSpool averages, Logger log) {
        this.plan = plan;
        this.averages = averages;
        this.log = log;
    }

    /** With no disk. The capacity is in bytes. */
    public static LiveStorage inMemory(long capacity) {
        return new LiveStorage(
                new PlanFile(null, NOPLogger.NOP_LOGGER),
                new AverageSpool(Math.min(MAX_MEMORY_BYTES, capacity), null),
                NOPLogger.NOP_LOGGER);
    }

    /**
     * With what an earlier process left on a disk. Throws if a later release of meanmesh wrote it.
     *
     * @param capacity of the whole spool, in bytes. Half of it is left for samples.
     */
    public static LiveStorage open(Disk disk, long capacity, Logger log) throws IOException {
        return new LiveStorage(
                PlanFile.open(disk, log),
                new AverageSpool(MAX_MEMORY_BYTES, new AverageFiles(disk, capacity / 2, log)),
                log);
    }

    public PlanFile plan() {
        return plan;
    }

    public AverageSpool averages() {
        return averages;
    }

    /** Writes what is new. Call it from one thread at a time. */
    public void flush() {
        plan.flush();
        try {
            averages.flush();
            failing = false;
        } catch (IOException e) {
            if (!failing) {
                log.warn("Averages cannot be spooled: " + FileErrors.describe(e) + " They wait in memory.");
            }
            failing = true;
        }
    }
}
