package io.meanmesh.agent.sampling;

import io.meanmesh.averaging.frame.NodeSet;
import io.meanmesh.proto.message.AverageWindow;
import io.meanmesh.proto.message.HeldAverages;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * The latest averages that a node has held under live plans, for a coordinator that did not hear them. They are written
 * behind to a disk if there is one, and then leave the memory. The oldest go when it is full. Any thread may use it;
 * only {@link #flush} writes.
 */
public final class AverageSpool {
    /** What a piece takes in memory beyond its values, about. */
    private static final int PIECE_BYTES = 128;

    private final long capacity;
    private final @Nullable AverageFiles files;

    /** Those that are not on the disk, oldest first. */
    private final Deque<Piece> pieces = new ArrayDeque<>(1);

    private long bytes;

    /** Whether the last piece may still grow, as it is not being written. */
    private boolean open;

    private static final class Piece {
        final long run;
        final long firstTick;
        final NodeSet contributors;
        double[] values = {};

        /** Empty, or as long as the values. */
        int[] holders = {};

        int length;

        Piece(long run, long firstTick, NodeSet contributors) {
            this.run = run;
            this.firstTick = firstTick;
            this.contributors = contributors;
        }

        HeldAverages averages() {
            return new HeldAverages(
                    firstTick,
                    contributors,
                    Arrays.copyOf(values, length),
                    Arrays.copyOf(holders, Math.min(length, holders.length)));
        }

        long bytes() {
            return PIECE_BYTES + (long) Double.BYTES * length;
        }
    }

    /** @param capacity in bytes, of the memory */
    AverageSpool(long capacity, @Nullable AverageFiles files) {
        this.capacity = capacity;
        this.files = files;
    }

    /** Whether it has room for anything at all. */
    public boolean hasCapacity() {
        return capacity > 0;
    }

    public synchronized void add(long run, HeldAverages averages) {
        int maxLength = (int) Math.min(HeldAverages.MAX_SAMPLES, capacity / Double.BYTES / 4);
        for (int i = 0; i < averages.values().length && maxLength > 0; i++) {
            long tick = averages.firstTick() + i;
            Piece last = pieces.peekLast();
            if (last == null
                    || !open
                    || last.run != run
                    || last.firstTick + last.length != tick
                    || last.length == maxLength
                    || (last.holders.length > 0) != (averages.holders().length > 0)
                    || !last.contributors.equals(averages.contributors())) {
                last = new Piece(run, tick, averages.contributors());
                pieces.add(last);
                bytes += last.bytes();
                open = true;
            }
            if (last.length == last.values.length) {
                last.values = Arrays.copyOf(last.values, Math.min(maxLength, 2 * last.length + 1));
            }
            if (averages.holders().length > 0) {
                last.holders = last.holders.length < last.values.length
                        ? Arrays.copyOf(last.holders, last.values.length)
                        : last.holders;
                last.holders[last.length] = averages.holder(i);
            }
            last.values[last.length++] = averages.values()[i];
            bytes += Double.BYTES;
            while (bytes > capacity && pieces.size() > 1) {
                bytes -= pieces.remove().bytes();
            }
        }
    }

    /**
     * Offers a window all that is held for it. Returns the first later tick for which anything may be held; empty if
     * none is.
     */
    public OptionalLong read(long run, AverageWindow window) {
        long next = Long.MAX_VALUE;
        // The memory first: a piece leaves it only once it is on the disk.
        synchronized (this) {
            for (Piece piece : pieces) {
                long end = piece.firstTick + piece.length;
                if (piece.run == run && end > window.firstTick() && piece.firstTick < window.endTick()) {
                    window.offer(piece.averages());
                }
                next = piece.run == run && end > window.endTick() ? Math.min(next, piece.firstTick) : next;
            }
        }
        next = files == null ? next : Math.min(next, files.read(run, window));
        return next == Long.MAX_VALUE ? OptionalLong.empty() : OptionalLong.of(Math.max(next, window.endTick()));
    }

    /** The tick after the last that is held of a run; 0 if none is. */
    public synchronized long end(long run) {
        return pieces.stream()
                .filter(piece -> piece.run == run)
                .mapToLong(piece -> piece.firstTick + piece.length)
                .reduce(files == null ? 0 : files.end(run), Math::max);
    }

    /** Call it from one thread at a time. After a failure the averages stay in memory. */
    void flush() throws IOException {
        List<Piece> written;
        synchronized (this) {
            written = List.copyOf(pieces);
            open &= files == null;
        }
        if (files == null || written.isEmpty()) {
            return;
        }
        files.append(written.stream()
                .map(piece -> piece.averages().toWire(0).setRun(piece.run).build())
                .toList());
        synchronized (this) {
            for (Piece piece : written) {
                bytes -= pieces.remove(piece) ? piece.bytes() : 0;
            }
        }
    }
}
