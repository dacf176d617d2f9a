package io.meanmesh.simulator.time;

import io.meanmesh.transport.Clock;
import io.meanmesh.transport.tcp.FrameCounter;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Virtual time for state machines that talk over real sockets, all on one thread. It stands still while any frame is
 * under way, and then leaps to the next timer. So days of samples take seconds, and a busy machine makes no message
 * late.
 */
public final class SteppedTime {
    /** Frames that have not arrived in two such waits were on links that have closed. */
    private static final long LOST_FRAME_NANOS = TimeUnit.MILLISECONDS.toNanos(200);

    /** After so many timers in a row, the thread looks at its sockets. */
    private static final int MAX_EVENTS_PER_TURN = 4096;

    private final EventQueue events = new EventQueue();
    private final Clock real;
    private final FrameCounter frames;
    private final double pace;

    /** Null until it is started. */
    private volatile @Nullable Thread thread;

    private long startedAt;
    private long turns;
    private long lastProgress = -1;
    private int stalls;

    /** The real time at which the next turn is planned; the largest long if none is. */
    private long turnAt = Long.MAX_VALUE;

    /**
     * Stands at 0 until it is started.
     *
     * @param real runs on the sockets' thread
     * @param pace the least real time for each unit of virtual time; 0 to go as fast as it can
     */
    public SteppedTime(Clock real, FrameCounter frames, double pace) {
        this.real = real;
        this.frames = frames;
        this.pace = pace;
    }

    /** A clock whose timers are dropped once the test fails. Any thread may set them. */
    public Clock clock(BooleanSupplier alive) {
        return new VirtualClock(events, (nanos, task) -> {
            Runnable add = () -> {
                events.after(nanos, () -> {
                    if (alive.getAsBoolean()) {
                        task.run();
                    }
                });
                planTurn();
            };
            if (Thread.currentThread().equals(thread)) {
                add.run();
            } else {
                real.after(0, add);
            }
        });
    }

    public void start() {
        real.after(0, () -> {
            thread = Thread.currentThread();
            startedAt = real.nanos();
            frames.onQuiet(this::planTurn);
            planTurn();
            watch();
        });
    }

    private long untilNext() {
        return pace == 0
                ? 0
                : (long) Math.min(
                        (double) LOST_FRAME_NANOS, Math.max(0, events.nextTime() * pace - (real.nanos() - startedAt)));
    }

    private void planTurn() {
        if (thread == null || turnAt == Long.MIN_VALUE) {
            return;
        }
        long wait = untilNext();
        long at = real.nanos() + wait;
        if (at < turnAt) {
            turnAt = at;
            real.after(wait, () -> {
                if (turnAt == at) {
                    turn();
                }
            });
        }
    }

    private void turn() {
        // No turn is planned from within this one.
        turnAt = Long.MIN_VALUE;
        turns++;
        int done = 0;
        while (frames.framesUnderWay() == 0 && untilNext() == 0 && done < MAX_EVENTS_PER_TURN && events.step()) {
            done++;
        }
        turnAt = Long.MAX_VALUE;
        if (frames.framesUnderWay() == 0) {
            planTurn();
        }
    }

    private void watch() {
        long progress = turns + frames.sentFrames() - frames.framesUnderWay();
        stalls = progress == lastProgress ? stalls + 1 : 0;
        lastProgress = progress;
        if (stalls >= 2) {
            frames.forget();
            planTurn();
        }
        real.after(LOST_FRAME_NANOS, this::watch);
    }
}
