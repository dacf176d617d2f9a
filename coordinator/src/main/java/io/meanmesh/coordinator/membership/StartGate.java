package io.meanmesh.coordinator.membership;

import io.meanmesh.coordinator.run.Timing;
import io.meanmesh.proto.Clock;

/**
 * Whether enough agents are here to go on. At the start, and whenever over half have gone, the coordinator waits a
 * while for all of them: what they have spooled would be wasted if it hurried on without them.
 */
public final class StartGate {
    /** How many patiences to wait, after the last agent came or went. */
    private static final int QUIET = 6;

    private final MemberRegistry roster;
    private final Clock clock;
    private final Timing timing;
    private int expected;
    private boolean known;
    private boolean gathering = true;
    private long firstSeen;

    /** @param known whether the agents expected have been members before */
    public StartGate(MemberRegistry roster, Clock clock, Timing timing, int expected, boolean known) {
        this.roster = roster;
        this.clock = clock;
        this.timing = timing;
        this.expected = expected;
        this.known = known;
        firstSeen = clock.nanos();
    }

    public int expected() {
        return expected;
    }

    public void expect(int members) {
        expected = members;
        known = true;
    }

    /** @param pulse how long an agent may take to notice that its link is dead */
    public boolean met(long pulse) {
        int present = roster.count();
        if (present == 0 || !gathering) {
            firstSeen = clock.nanos();
        }
        gathering = present < expected && (gathering || 2 * present < expected);
        long wait = QUIET * timing.patience() + (known ? pulse : 0);
        // An agent that keeps coming and going must not hold the others up for ever.
        if (gathering
                && present > 0
                && timing.tolerant()
                && (clock.nanos() - roster.changedAt() >= wait || clock.nanos() - firstSeen >= 3 * wait)) {
            expected = present;
            gathering = false;
        }
        return present > 0 && !gathering;
    }
}
