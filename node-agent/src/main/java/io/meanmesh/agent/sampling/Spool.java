package io.meanmesh.agent.sampling;

import io.meanmesh.averaging.signal.Vectors;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Disk;
import io.meanmesh.transport.host.FileErrors;
import java.io.IOException;
import java.util.Arrays;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/**
 * The samples that are not yet averaged. They are held in memory, and written behind to a disk if there is one. A full
 * spool drops the oldest. Any thread may use it; only {@link #flush} touches the disk, and holds no lock while it does.
 */
public final class Spool {
    public static final long DEFAULT_BYTES = 16 << 20;

    /** Samples in one array. A long gap then takes no memory. */
    private static final int CHUNK = 256;

    private volatile long capacity;
    private final Logger log;
    private final NavigableMap<Long, double[]> chunks = new TreeMap<>();
    private @Nullable SpoolFiles files;
    private Wire.Grid grid = Wire.Grid.getDefaultInstance();

    /** Ticks before this are averaged or dropped. */
    private long firstNeeded;

    private long end;

    /** Ticks before this are on the disk, or no longer needed. */
    private long flushed;

    /**
     * The tick after the last one that the sensor was asked for, and the same as far as the disk knows; 0 if there is
     * none.
     */
    private long sampledUpTo;

    private long markedUpTo;

    private long dropped;
    private String problem = "";

    /** In memory only. The capacity is in bytes, and a sample takes 8. */
    public Spool(long capacity, Logger log) {
        this.capacity = capacity;
        this.log = log;
    }

    /** With the samples that an earlier process left on a disk. Throws if a later release of meanmesh wrote it. */
    public static Spool open(Disk disk, long capacity, Logger log) throws IOException {
        Spool spool = new Spool(capacity, log);
        spool.files = new SpoolFiles(disk, () -> spool.capacity, log, record -> {
            spool.setGrid(record.grid());
            for (int i = 0; i < record.values().length; i++) {
                spool.put(record.grid(), record.firstTick() + i, record.values()[i]);
            }
            spool.sampledUpTo = Math.max(spool.sampledUpTo, record.end());
        });
        spool.flushed = spool.end;
        spool.markedUpTo = spool.sampledUpTo;
        return spool;
    }

    void setCapacity(long bytes) {
        capacity = bytes;
    }

    /** Discards the samples that were taken at other times than this grid says. */
    synchronized void setGrid(Wire.Grid newGrid) {
        if (newGrid.getRun() != grid.getRun()) {
            discardFrom(0);
            firstNeeded = 0;
            sampledUpTo = 0;
            markedUpTo = 0;
        } else if (newGrid.getAnchorTick() != grid.getAnchorTick()) {
            discardFrom(newGrid.getAnchorTick());
        }
        grid = newGrid;
    }

    synchronized void put(Wire.Grid sampledOn, long tick, double value) {
        if (tick < firstNeeded || Double.isNaN(value) || !sampledOn.equals(grid)) {
            return;
        }
        chunks.computeIfAbsent(tick / CHUNK, index -> missing(CHUNK))[(int) (tick % CHUNK)] = value;
        end = Math.max(end, tick + 1);
        if ((chunks.size() - 1L) * CHUNK * Double.BYTES > capacity) {
            drop((chunks.firstKey() + 1) * CHUNK);
        }
    }

    synchronized void markSampled(Wire.Grid sampledOn, long upTo) {
        sampledUpTo = sampledOn.equals(grid) ? Math.max(sampledUpTo, upTo) : sampledUpTo;
    }

    synchronized long sampledUpTo() {
        return sampledUpTo;
    }

    /** NaN where there is no sample. */
    synchronized double[] read(long firstTick, int length) {
        double[] values = missing(length);
        chunks.subMap(firstTick / CHUNK, true, (firstTick + length) / CHUNK, true)
                .forEach((index, chunk) -> {
                    long from = Math.max(Math.max(firstTick, firstNeeded), index * CHUNK);
                    long to = Math.min(firstTick + length, (index + 1) * CHUNK);
                    if (from < to) {
                        System.arraycopy(
                                chunk, (int) (from % CHUNK), values, (int) (from - firstTick), (int) (to - from));
                    }
                });
        return values;
    }

    synchronized void release(long tick) {
        firstNeeded = Math.max(firstNeeded, tick);
        chunks.headMap(firstNeeded / CHUNK).clear();
    }

    /** Writes what is new and still needed, and deletes what is not. Call it from one thread at a time. */
    public void flush() {
        SpoolFiles disk = files;
        if (disk == null) {
            return;
        }
        try {
            SpoolRecord record;
            do {
                record = unflushed();
                recordWritten(record, disk.write(record, isNews(record), firstNeeded()));
            } while (record.values().length == SpoolRecord.MAX_SAMPLES);
        } catch (IOException e) {
            setProblem("The spool cannot be written: " + FileErrors.describe(e)
                    + " Samples wait in memory, where a power cut would lose them. Make room on the disk.");
        }
    }

    private synchronized boolean isNews(SpoolRecord record) {
        return record.values().length > 0 || record.end() > markedUpTo;
    }

    private synchronized SpoolRecord unflushed() {
        long from = Math.max(flushed, firstNeeded);
        Long chunk = chunks.ceilingKey(from / CHUNK);
        from = chunk == null ? from : Math.max(from, chunk * CHUNK);
        if (from >= end) {
            return new SpoolRecord(grid, sampledUpTo, new double[0]);
        }
        return new SpoolRecord(grid, from, read(from, (int)
                Math.max(0, Math.min(SpoolRecord.MAX_SAMPLES, end - from))));
    }

    private synchronized void recordWritten(SpoolRecord record, long keptFrom) {
        if (record.grid().equals(grid)) {
            flushed = record.values().length > 0 ? record.end() : flushed;
            markedUpTo = record.end();
            drop(keptFrom);
        }
        setProblem("");
    }

    private synchronized void setProblem(String description) {
        if (!description.equals(problem) && !description.isEmpty()) {
            log.warn(description);
        }
        problem = description;
    }

    private void drop(long before) {
        long lost = count(firstNeeded, before);
        release(before);
        dropped += lost;
        if (lost > 0 && Long.highestOneBit(dropped) > dropped - lost) {
            log.warn("The spool is full, and has dropped its " + dropped + " oldest samples. Raise spool-mb.");
        }
    }

    private void discardFrom(long tick) {
        long lost = count(Math.max(tick, firstNeeded), end);
        if (lost > 0) {
            log.warn(lost + " spooled samples are not on the coordinator's grid, and are let go.");
        }
        chunks.tailMap(tick / CHUNK, false).clear();
        double[] partial = chunks.get(tick / CHUNK);
        if (partial != null) {
            Arrays.fill(partial, (int) (tick % CHUNK), CHUNK, Double.NaN);
        }
        end = Math.min(end, tick);
        flushed = Math.min(flushed, tick);
    }

    private long count(long from, long to) {
        long samples = 0;
        for (Map.Entry<Long, double[]> chunk : chunks.headMap(to / CHUNK, true).entrySet()) {
            for (int i = 0; i < CHUNK; i++) {
                long tick = chunk.getKey() * CHUNK + i;
                samples += tick >= from && tick < to && !Double.isNaN(chunk.getValue()[i]) ? 1 : 0;
            }
        }
        return samples;
    }

    static double[] missing(int length) {
        return Vectors.filled(length, Double.NaN);
    }

    synchronized Wire.Grid grid() {
        return grid;
    }

    /** The first tick that is still of use. */
    synchronized long firstNeeded() {
        return firstNeeded;
    }

    /** The tick after the last sample. */
    synchronized long end() {
        return end;
    }

    synchronized long dropped() {
        return dropped;
    }

    /** What is wrong with the disk; empty if nothing is. */
    synchronized String problem() {
        return problem;
    }
}
