package io.meanmesh.coordinator.membership;

import io.meanmesh.coordinator.run.Timing;
import io.meanmesh.transport.Clock;

/**
 * Holds blocks back until enough agents are here. It is closed at the start, and whenever over half of them have gone:
 * what they have spooled would be wasted if the run went on at once. It opens when all are back, or after a wait.
 */
public final class StartGate {
    /** How many timeouts to wait after the last agent came or went: a minute by default. */
    private static final int QUIET_TIMEOUTS = 6;

    private final MemberRegistry registry;
    private final Clock clock;
    private final Timing timing;
    private int expected;
    private boolean wereMembers;
    private boolean closed = true;
    private long waitingSince;

    /** Starts closed. Former members get longer to return, as they may not know yet that their links are dead. */
    public StartGate(MemberRegistry registry, Clock clock, Timing timing, int expected, boolean wereMembers) {
        this.registry = registry;
        this.clock = clock;
        this.timing = timing;
        this.expected = expected;
        this.wereMembers = wereMembers;
        waitingSince = clock.nanos();
    }

    public int expected() {
        return expected;
    }

    public void expect(int members) {
        expected = members;
        wereMembers = true;
    }

    /** Whether a block may start. An agent may take a heartbeat interval to notice that its link is dead. */
    public boolean isOpen(long heartbeatInterval) {
        int present = registry.count();
        if (present == 0 || !closed) {
            waitingSince = clock.nanos();
        }
        closed = present < expected && (closed || 2 * present < expected);
        long wait = QUIET_TIMEOUTS * timing.timeout() + (wereMembers ? heartbeatInterval : 0);
        // An agent that keeps coming and going must not hold the others up for ever.
        if (closed
                && present > 0
                && timing.toleratesFaults()
                && (registry.isUnchangedFor(wait) || clock.nanos() - waitingSince >= 3 * wait)) {
            expected = present;
            closed = false;
        }
        return present > 0 && !closed;
    }
}
