package io.meanmesh.agent.sampling;

import io.meanmesh.transport.Disk;
import io.meanmesh.transport.host.FileErrors;
import java.io.IOException;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.helpers.NOPLogger;

/** What an agent keeps of live plans, in its spool's folder: the plan, and the latest averages of each quantity. */
public final class LiveStorage {
    /** Averages that wait for a disk, or have none, take at most so many bytes of memory: a day and a half at 1 s. */
    private static final long MAX_MEMORY_BYTES = 1 << 20;

    private final PlanFile plan;
    private final @Nullable Disk disk;
    private final long capacity;
    private final Logger log;
    private final Map<String, AverageSpool> averages = new ConcurrentHashMap<>(1);
    private boolean failing;

    private LiveStorage(PlanFile plan, @Nullable Disk disk, long capacity, Logger log) {
        this.plan = plan;
        this.disk = disk;
        this.capacity = capacity;
        this.log = log;
    }

    /** With no disk. The capacity is in bytes. */
    public static LiveStorage inMemory(long capacity) {
        return new LiveStorage(new PlanFile(null, NOPLogger.NOP_LOGGER), null, capacity, NOPLogger.NOP_LOGGER);
    }

    /**
     * With what an earlier process left on a disk. Throws if a later release of meanmesh wrote it.
     *
     * @param capacity of the whole spool, in bytes. Half of it is left for samples.
     */
    public static LiveStorage open(Disk disk, long capacity, Logger log) throws IOException {
        LiveStorage storage = new LiveStorage(PlanFile.open(disk, log), disk, capacity, log);
        storage.averages.put("", storage.openSpool("", 1));
        return storage;
    }

    public PlanFile plan() {
        return plan;
    }

    /** The averages of the quantity of this name, as one of so many that share the room. */
    public AverageSpool averages(String quantity, int sharers) {
        return averages.computeIfAbsent(quantity, name -> {
            try {
                return openSpool(name, Math.max(1, sharers));
            } catch (IOException e) {
                log.warn("The spooled averages of " + name + " cannot be read: " + FileErrors.describe(e)
                        + " New ones stay in memory.");
                return new AverageSpool(MAX_MEMORY_BYTES, null);
            }
        });
    }

    private AverageSpool openSpool(String quantity, int quantities) throws IOException {
        return disk == null
                ? new AverageSpool(Math.min(MAX_MEMORY_BYTES, capacity), null)
                : new AverageSpool(
                        MAX_MEMORY_BYTES,
                        new AverageFiles(QuantityFiles.of(disk, quantity), capacity / 2 / quantities, log));
    }

    /** Writes what is new. Call it from one thread at a time. */
    public void flush() {
        plan.flush();
        try {
            for (AverageSpool spool : new TreeMap<>(averages).values()) {
                spool.flush();
            }
            failing = false;
        } catch (IOException e) {
            if (!failing) {
                log.warn("Averages cannot be spooled: " + FileErrors.describe(e) + " They wait in memory.");
            }
            failing = true;
        }
    }
}
