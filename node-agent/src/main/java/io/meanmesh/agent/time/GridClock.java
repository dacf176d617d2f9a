package io.meanmesh.agent.time;

import io.meanmesh.proto.wire.Wire;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * An agent's estimate of the coordinator's sampling grid, on its own monotonic clock. The wall clock plays no part: a
 * board may boot in 1970.
 */
final class GridClock {
    private Wire.@Nullable Grid grid;
    private long origin;
    private long bestRoundTrip = Long.MAX_VALUE;
    private OptionalLong skew = OptionalLong.empty();

    /**
     * Corrects the clock from a heartbeat's answer: the grid stood at this position at some moment of the round trip.
     * After a quick trip that moment is taken to be the middle. A slow one moves the origin only as far as it must.
     *
     * @return when tick 0 is due
     */
    long correct(Wire.Grid current, long position, long sentAt, long receivedAt) {
        long roundTrip = receivedAt - sentAt;
        long earliest = sentAt - position;
        boolean known = current.equals(grid);
        // The best trip grows by an eighth each time, so that a link that has become slower for good is trusted again.
        bestRoundTrip = known ? Math.min(roundTrip, bestRoundTrip + bestRoundTrip / 8 + 1) : roundTrip;
        long corrected = earliest
                + (roundTrip <= bestRoundTrip + bestRoundTrip / 2
                        ? roundTrip / 2
                        : Math.max(0, Math.min(roundTrip, origin - earliest)));
        skew = known ? OptionalLong.of(corrected - origin) : OptionalLong.empty();
        grid = current;
        origin = corrected;
        return origin;
    }

    /** How far this agent's grid was ahead at the last correction, in nanoseconds. */
    OptionalLong skew() {
        return skew;
    }
}
