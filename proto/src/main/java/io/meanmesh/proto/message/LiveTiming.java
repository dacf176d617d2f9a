package io.meanmesh.proto.message;

/**
 * When things happen in a block of a live plan, in nanoseconds after its last sample is due. Both ends agree on it.
 *
 * <pre>
 * 0        the block before is closed. Each node waits for its sample, then for its turn: leaves first
 * 0.5 w    a sample that has not come is missing
 * 0.8 w    nodes publish their estimates
 * 0.9 w    the coordinator takes its own
 * </pre>
 *
 * @param window w: the interval, but at least a tenth and at most half of the timeout, and no longer than a block
 * @param turn how much later each level of the tree speaks than the one below it
 * @param pause how long a node that has heard something waits for more before it answers
 */
public record LiveTiming(long period, long window, long turn, long pause) {
    /** A link has failed after so many heartbeats of silence. Checks come often enough to notice within three. */
    public static final double FAILED_HEARTBEATS = 2.5;

    static LiveTiming of(int length, int height, long interval, long timeout) {
        long period = interval * length;
        long window = Math.min(period, Math.max(timeout / 10, Math.min(interval, timeout / 2)));
        long turn = Math.min(timeout / 100, window / (4L * (height + 1)));
        // Gossip needs some hundred rounds in a window after a jump.
        return new LiveTiming(
                period, window, turn, Math.max(1, Math.min(turn / 5, Math.min(timeout / 1000, window / 512))));
    }

    /**
     * The same on a shared channel. Turns take up to 0.4 of the window, so that the packets of each seldom collide.
     */
    public LiveTiming withLongTurns(int height, long timeout) {
        return new LiveTiming(period, window, Math.min(timeout / 100, window / 5 * 2 / (height + 1)), pause);
    }

    public LiveTiming withMinPause(long nanos) {
        return new LiveTiming(period, window, turn, Math.max(pause, nanos));
    }

    public long sampleDeadline() {
        return window / 2;
    }

    public long publishAt() {
        return window / 5 * 4;
    }

    public long coordinatorAt() {
        return window / 10 * 9;
    }

    /** When the plan's last block is closed, as no next one does that. */
    public long lastBlockEnd(long interval) {
        return Math.max(interval, window);
    }
}
