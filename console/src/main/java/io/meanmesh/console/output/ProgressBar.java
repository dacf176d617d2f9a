package io.meanmesh.console.output;

import java.io.PrintWriter;
import java.util.function.Supplier;

/** One line on a terminal that is redrawn as work gets done. Where standard error is no terminal, it draws nothing. */
public final class ProgressBar implements AutoCloseable {
    private static final int WIDTH = 24;

    /** At most ten redraws a second, so that drawing does not slow a fast run. */
    private static final long REDRAW_NANOS = 100_000_000;

    private final PrintWriter err;
    private final boolean terminal;
    private long drawnAt = System.nanoTime();
    private boolean drawn;

    public ProgressBar(PrintWriter err) {
        this.err = err;
        // Java cannot tell whether standard error alone is a terminal. The launcher can.
        terminal = Boolean.getBoolean("meanmesh.terminal");
    }

    public synchronized void show(long done, long total, Supplier<String> note) {
        if (!terminal || System.nanoTime() - drawnAt < REDRAW_NANOS) {
            return;
        }
        int filled = (int) (WIDTH * done / total);
        err.print("\r[" + "#".repeat(filled) + "-".repeat(WIDTH - filled) + "] " + note.get() + "\033[K");
        err.flush();
        drawnAt = System.nanoTime();
        drawn = true;
    }

    @Override
    public synchronized void close() {
        if (drawn) {
            err.print("\r\033[K");
            err.flush();
        }
    }
}
