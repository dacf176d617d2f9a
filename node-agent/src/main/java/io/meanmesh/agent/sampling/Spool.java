package io.meanmesh.agent.sampling;

import io.meanmesh.proto.Disk;
import io.meanmesh.proto.host.FileErrors;
import io.meanmesh.proto.wire.Wire;
import java.io.IOException;
import java.util.Arrays;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The samples that are not yet averaged. They are held in memory, and written behind to a disk if there is one. A full
 * spool drops the oldest. Any thread may use it; only {@link #flush} touches the disk, and holds no lock while it does.
 */
public final class Spool {
    public static final long USUAL_BYTES = 16 << 20;

    private static final int CHUNK = 256;

    private final long capacity;
    private final Consumer<String> log;
    private final NavigableMap<Long, double[]> chunks = new TreeMap<>();
    private @Nullable SpoolFiles segments;
    private Wire.Grid grid = Wire.Grid.getDefaultInstance();
    private long needed;
    private long end;
    private long flushed;
    private long dropped;
    private String problem = "";

    /** In memory only. The capacity is in bytes, and a sample takes 8. */
    public Spool(long capacity, Consumer<String> log) {
        this.capacity = capacity;
        this.log = log;
    }

    /** With what an earlier life left on a disk. Throws if a later release of meanmesh wrote it. */
    public static Spool open(Disk disk, long capacity, Consumer<String> log) throws IOException {
        Spool spool = new Spool(capacity, log);
        spool.segments = new SpoolFiles(disk, capacity, log, batch -> {
            spool.adopt(batch.grid());
            for (int i = 0; i < batch.values().length; i++) {
                spool.put(batch.grid(), batch.firstTick() + i, batch.values()[i]);
            }
        });
        spool.flushed = spool.end;
        return spool;
    }

    /** Lets go of what was sampled at other times than this grid says. */
    synchronized void adopt(Wire.Grid fresh) {
        if (fresh.getRun() != grid.getRun()) {
            forgetFrom(0);
            needed = 0;
        } else if (fresh.getSince() != grid.getSince()) {
            forgetFrom(fresh.getSince());
        }
        grid = fresh;
    }

    synchronized void put(Wire.Grid sampledOn, long tick, double value) {
        if (tick < needed || Double.isNaN(value) || !sampledOn.equals(grid)) {
            return;
        }
        chunks.computeIfAbsent(tick / CHUNK, index -> missing(CHUNK))[(int) (tick % CHUNK)] = value;
        end = Math.max(end, tick + 1);
        if ((chunks.size() - 1L) * CHUNK * Double.BYTES > capacity) {
            drop((chunks.firstKey() + 1) * CHUNK);
        }
    }

    /** NaN where there is no sample. */
    synchronized double[] read(long firstTick, int length) {
        double[] values = missing(length);
        chunks.subMap(firstTick / CHUNK, true, (firstTick + length) / CHUNK, true)
                .forEach((index, chunk) -> {
                    long from = Math.max(Math.max(firstTick, needed), index * CHUNK);
                    long to = Math.min(firstTick + length, (index + 1) * CHUNK);
                    if (from < to) {
                        System.arraycopy(
                                chunk, (int) (from % CHUNK), values, (int) (from - firstTick), (int) (to - from));
                    }
                });
        return values;
    }

    synchronized void release(long tick) {
        needed = Math.max(needed, tick);
        chunks.headMap(needed / CHUNK).clear();
    }

    /** Writes what is new and still needed, and deletes what is not. Call it from one thread at a time. */
    public void flush() {
        SpoolFiles disk = segments;
        if (disk == null) {
            return;
        }
        try {
            SpoolRecord batch;
            do {
                batch = unflushed();
                wrote(batch, disk.write(batch, needed()));
            } while (batch.values().length == SpoolRecord.LONGEST);
        } catch (IOException e) {
            note("The spool cannot be written: " + FileErrors.describe(e)
                    + " Samples wait in memory, where a power cut would lose them. Make room on the disk.");
        }
    }

    private synchronized SpoolRecord unflushed() {
        long from = Math.max(flushed, needed);
        Long chunk = chunks.ceilingKey(from / CHUNK);
        from = chunk == null ? from : Math.max(from, chunk * CHUNK);
        return new SpoolRecord(grid, from, read(from, (int) Math.max(0, Math.min(SpoolRecord.LONGEST, end - from))));
    }

    private synchronized void wrote(SpoolRecord batch, long keptFrom) {
        if (batch.grid().equals(grid)) {
            flushed = batch.end();
            drop(keptFrom);
        }
        note("");
    }

    private synchronized void note(String sentence) {
        if (!sentence.equals(problem) && !sentence.isEmpty()) {
            log.accept(sentence);
        }
        problem = sentence;
    }

    private void drop(long before) {
        long lost = count(needed, before);
        release(before);
        dropped += lost;
        if (lost > 0 && Long.highestOneBit(dropped) > dropped - lost) {
            log.accept("The spool is full, and has dropped its " + dropped + " oldest samples. Raise spool-mb.");
        }
    }

    private void forgetFrom(long tick) {
        long lost = count(Math.max(tick, needed), end);
        if (lost > 0) {
            log.accept(lost + " spooled samples are not on the coordinator's grid, and are let go.");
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

    private static double[] missing(int length) {
        double[] values = new double[length];
        Arrays.fill(values, Double.NaN);
        return values;
    }

    synchronized Wire.Grid grid() {
        return grid;
    }

    /** The first tick that is still of use. */
    synchronized long needed() {
        return needed;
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
