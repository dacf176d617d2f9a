package io.meanmesh.transport.datagram;

import java.util.random.RandomGenerator;

/**
 * The timer for an answer, which backs off while none comes. It stands still while the channel is in use, as the answer
 * must then wait, and a repetition would only add to the queue.
 */
final class Retries {
    /** With three packets in ten lost each way, so many tries all fail once in ten million. */
    private static final int MIN_TRIES = 24;

    private static final int MAX_DOUBLINGS = 3;
    private static final int URGENT_TRIES = 16;

    /** A busy channel holds a try up for at most the patience over this. */
    private static final int BUSY_DIVISOR = 8;

    /** A full channel also has packets that collide, and so are not heard. */
    private static final double BUSY_FACTOR = 1.25;

    private final Pacing pacing;
    private final RandomGenerator random;
    private long dueAt = Alarm.NEVER;

    /** How many have failed in a row, and when the first was made. */
    private int failures;

    private long firstAt;
    private long busyBefore;

    Retries(Pacing pacing, RandomGenerator random) {
        this.pacing = pacing;
        this.random = random;
    }

    long dueAt() {
        return dueAt == Alarm.NEVER
                ? dueAt
                : dueAt
                        + Math.min(
                                (long) (BUSY_FACTOR * (pacing.busy() - busyBefore)), pacing.patience() / BUSY_DIVISOR);
    }

    int failures() {
        return failures;
    }

    /**
     * Starts the timer, unless it runs.
     *
     * @param isUrgent whether the packet is soon out of date, so that the first tries do not back off
     */
    void await(long sentAt, long answerTime, boolean isUrgent) {
        if (dueAt == Alarm.NEVER) {
            busyBefore = pacing.busy();
            firstAt = failures == 0 ? sentAt : firstAt;
            int doublings = isUrgent && failures < URGENT_TRIES ? 0 : Math.min(MAX_DOUBLINGS, failures);
            long wait = Math.min(answerTime << doublings, pacing.patience() / MIN_TRIES);
            dueAt = sentAt + (long) (Math.max(answerTime, wait) * (1 + random.nextDouble() / 2));
        }
    }

    void fail() {
        dueAt = Alarm.NEVER;
        failures++;
    }

    void reset() {
        dueAt = Alarm.NEVER;
        failures = 0;
    }

    boolean isExhausted(long now) {
        return failures >= MIN_TRIES && now - firstAt >= pacing.patience();
    }
}
