package io.meanmesh.datasets.replay;

import io.meanmesh.datasets.shape.TickCursor;
import io.meanmesh.datasets.shape.ValidatedReadings;
import io.meanmesh.hal.BadInputException;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the block being read and the one before it in memory, for the sensors of all nodes to share. A block never
 * changes once it is published, so a reader takes the lock only when its tick is in neither.
 */
final class BlockCache implements AutoCloseable {
    private static final CachedBlock EMPTY = new CachedBlock(0, new String[0], new long[0], new double[0][]);

    private final ValidatedReadings validated;
    private final int blockLength;
    private volatile CachedBlock current = EMPTY;
    private volatile CachedBlock previous = EMPTY;
    /** Null until the first block is read. Guarded by this object's lock, as is {@code nextTick}. */
    private @Nullable TickCursor cursor;
    /** The tick that {@code cursor} gives next. Reading an earlier, uncached tick starts the file again. */
    private long nextTick;

    /** The ticks from {@code start}, with the readings by node and then by tick. */
    private record CachedBlock(long start, String[] labels, long[] keys, double[][] readings) {
        boolean contains(long tick) {
            return tick >= start && tick - start < labels.length;
        }
    }

    BlockCache(ValidatedReadings validated, int blockLength) {
        this.validated = validated;
        this.blockLength = blockLength;
    }

    double reading(int node, long tick) {
        CachedBlock block = blockAt(tick);
        return block.readings()[node][(int) (tick - block.start())];
    }

    String label(long tick) {
        CachedBlock block = blockAt(tick);
        return block.labels()[(int) (tick - block.start())];
    }

    long key(long tick) {
        CachedBlock block = blockAt(tick);
        return block.keys()[(int) (tick - block.start())];
    }

    private CachedBlock blockAt(long tick) {
        CachedBlock block = current;
        if (block.contains(tick)) {
            return block;
        }
        block = previous;
        return block.contains(tick) ? block : load(tick);
    }

    private synchronized CachedBlock load(long tick) {
        if (previous.contains(tick)) {
            return previous;
        }
        while (!current.contains(tick)) {
            if (cursor == null || tick < nextTick) {
                close();
                cursor = validated.cursors().get();
                nextTick = 0;
            }
            previous = current;
            current = readBlock(cursor);
        }
        return current;
    }

    private CachedBlock readBlock(TickCursor source) {
        int length = (int) Math.min(blockLength, validated.stats().length() - nextTick);
        double[] row = new double[validated.width()];
        CachedBlock block =
                new CachedBlock(nextTick, new String[length], new long[length], new double[row.length][length]);
        for (int i = 0; i < length; i++) {
            if (!source.next(row)) {
                throw new BadInputException("The input file changed while it was being read. Run on a copy of it.");
            }
            block.labels()[i] = source.label();
            block.keys()[i] = source.key();
            for (int node = 0; node < row.length; node++) {
                block.readings()[node][i] = row[node];
            }
        }
        nextTick += length;
        return block;
    }

    @Override
    public synchronized void close() {
        if (cursor != null) {
            cursor.close();
            cursor = null;
        }
    }
}
