package io.meanmesh.coordinator.live.record;

import io.meanmesh.coordinator.membership.Member;
import io.meanmesh.transport.Clock;
import java.util.Map;
import java.util.WeakHashMap;

/**
 * Whether absent agents may be about to come. Those that have lost the coordinator call again within their longest
 * backoff, so the coordinator's start, and each agent that comes, may be followed by others.
 */
public final class Reconnects {
    /** The wait, in longest backoffs. The quarter is for the connection to be made. */
    private static final double WAIT_BACKOFFS = 1.25;

    /** An agent that comes again within so many waits starts no new one, or it could hold up the record for ever. */
    private static final int FLAPPING_WAITS = 4;

    private final Clock clock;
    private final Map<Member, Long> joinedAt = new WeakHashMap<>();
    private long awaitedUntil;

    /** Whether the agents are still coming back from the coordinator's start. */
    private boolean starting = true;

    public Reconnects(Clock clock) {
        this.clock = clock;
    }

    /** An agent has come. Others may follow within {@code maxBackoff}, the longest time between an agent's calls. */
    public void joined(Member member, long maxBackoff) {
        starting = areFirstAwaited();
        long wait = (long) (WAIT_BACKOFFS * maxBackoff);
        Long before = joinedAt.put(member, clock.nanos());
        if (before == null || clock.nanos() - before >= FLAPPING_WAITS * wait) {
            awaitedUntil = clock.nanos() + wait;
            clock.after(wait, () -> {});
        }
    }

    boolean areAwaited() {
        return joinedAt.isEmpty() || awaitedUntil - clock.nanos() > 0;
    }

    /** The same, but only until the first wait after the coordinator's start is over. */
    public boolean areFirstAwaited() {
        return starting && areAwaited();
    }
}
