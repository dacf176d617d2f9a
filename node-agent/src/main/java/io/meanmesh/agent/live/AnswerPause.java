package io.meanmesh.agent.live;

import io.meanmesh.averaging.signal.SplitMix;
import io.meanmesh.proto.message.LiveTiming;

/**
 * How long a node that has heard something waits before it answers. Gossip that answers faster than its radio can send
 * acts on ever older news, and may then never come to rest, so the pause grows while corrections arrive late.
 */
final class AnswerPause {
    /** The longest pause still leaves a window some 30 rounds. */
    private static final int MAX_DOUBLINGS = 4;

    /** One doubling is taken back after so many blocks with nothing late. */
    private static final int CALM_BLOCKS = 16;

    /** A neighbour's pause is at most one and a half of the usual length. As much again is left for the link. */
    private static final int ANSWER_PAUSES = 3;

    private final SplitMix jitter;
    private int doublings;
    private long changedIn = -1;
    private long lateIn;

    AnswerPause(long seed) {
        jitter = new SplitMix(seed);
    }

    /** In this block, a correction has come that waited in a queue. */
    void congested(long block) {
        lateIn = block;
        if (block > changedIn && doublings < MAX_DOUBLINGS) {
            doublings++;
            changedIn = block;
        }
    }

    /** How many times its usual length the pause now has. */
    int slowdown() {
        return 1 << doublings;
    }

    /** Nanoseconds after which a neighbour is not expected to answer any more. */
    long forAnswer(LiveTiming timing) {
        return ANSWER_PAUSES * (timing.pause() << doublings);
    }

    /** Nanoseconds. The length is random, so that the two ends of an edge seldom speak at once. */
    long next(long block, LiveTiming timing) {
        if (doublings > 0 && block - Math.max(changedIn, lateIn) >= CALM_BLOCKS) {
            doublings--;
            changedIn = block;
        }
        return (long) ((timing.pause() << doublings) * (0.5 + jitter.nextDouble()));
    }
}
