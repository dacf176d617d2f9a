package io.meanmesh.datasets.replay;

import io.meanmesh.hal.BadInputException;
import org.jspecify.annotations.Nullable;

/**
 * The block being read and the one before. A window never changes once it is published, so readers take no lock; only
 * the first to ask for a new block does.
 */
final class Windows implements AutoCloseable {
    private static final Window EMPTY = new Window(0, new String[0], new double[0][]);

    private final Contents contents;
    private final int blockLength;
    private volatile Window current = EMPTY;
    private volatile Window previous = EMPTY;
    private @Nullable Samples samples;
    private long position;

    /** The ticks from {@code start}, with the readings by node and then by tick. */
    private record Window(long start, String[] labels, double[][] readings) {
        boolean holds(long tick) {
            return tick >= start && tick - start < labels.length;
        }
    }

    Windows(Contents contents, int blockLength) {
        this.contents = contents;
        this.blockLength = blockLength;
    }

    double reading(int node, long tick) {
        Window window = at(tick);
        return window.readings()[node][(int) (tick - window.start())];
    }

    String label(long tick) {
        Window window = at(tick);
        return window.labels()[(int) (tick - window.start())];
    }

    private Window at(long tick) {
        Window window = current;
        if (window.holds(tick)) {
            return window;
        }
        window = previous;
        return window.holds(tick) ? window : load(tick);
    }

    private synchronized Window load(long tick) {
        if (previous.holds(tick)) {
            return previous;
        }
        while (!current.holds(tick)) {
            if (samples == null || tick < position) {
                close();
                samples = contents.samples().get();
                position = 0;
            }
            previous = current;
            current = next(samples);
        }
        return current;
    }

    private Window next(Samples from) {
        int length = (int) Math.min(blockLength, contents.census().length() - position);
        double[] row = new double[contents.names().size()];
        Window window = new Window(position, new String[length], new double[row.length][length]);
        for (int i = 0; i < length; i++) {
            if (!from.next(row)) {
                throw new BadInputException("The input file changed while it was being read. Run on a copy of it.");
            }
            window.labels()[i] = from.label();
            for (int node = 0; node < row.length; node++) {
                window.readings()[node][i] = row[node];
            }
        }
        position += length;
        return window;
    }

    @Override
    public synchronized void close() {
        if (samples != null) {
            samples.close();
            samples = null;
        }
    }
}
