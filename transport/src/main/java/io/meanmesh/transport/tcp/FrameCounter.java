package io.meanmesh.transport.tcp;

import java.util.concurrent.atomic.AtomicLong;

/**
 * Counts the frames on all of a {@link TcpNetwork}'s links. With both ends of each in it, it knows when none is under
 * way.
 */
public final class FrameCounter {
    private final AtomicLong sent = new AtomicLong();
    private final AtomicLong underWay = new AtomicLong();
    private volatile Runnable onQuiet = () -> {};

    public long sentFrames() {
        return sent.get();
    }

    public long framesUnderWay() {
        return underWay.get();
    }

    /** Sets what is run, on the receiver's thread, when the last frame under way has been handled. */
    public void onQuiet(Runnable task) {
        onQuiet = task;
    }

    /** Gives up on the frames under way, whose links have closed. */
    public void forget() {
        underWay.set(0);
    }

    public void sent(int frames) {
        sent.addAndGet(frames);
        underWay.addAndGet(frames);
    }

    public void received() {
        if (underWay.updateAndGet(frames -> Math.max(0, frames - 1)) == 0) {
            onQuiet.run();
        }
    }
}
