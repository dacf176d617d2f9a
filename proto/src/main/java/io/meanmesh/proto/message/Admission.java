package io.meanmesh.proto.message;

import io.meanmesh.proto.wire.Wire;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The conditions on which an agent is a member. Times are in nanoseconds here, and in whole milliseconds on the wire.
 *
 * @param timeout how long an answer may take
 * @param grid null until sampling has begun, and where blocks are read on demand
 * @param firstNeededTick the first tick that is not yet averaged
 */
public record Admission(long timeout, long heartbeatInterval, Wire.@Nullable Grid grid, long firstNeededTick) {
    /**
     * Over a radio, an answer may take so many timeouts, as it may have to wait for a duty cycle. No failure goes
     * unnoticed for that long: the nodes on the way close the circuit.
     */
    public static final int RELAYED_TIMEOUTS = 16;

    /** The longest wait between an agent's calls. Where blocks are rare there is no hurry, and calls cost energy. */
    public static long maxBackoff(long timeout, long heartbeatInterval) {
        return Math.max(timeout, heartbeatInterval / 8);
    }

    /** Throws IllegalArgumentException if a time is missing. */
    public static Admission fromWire(Wire.Admitted wire) {
        if (wire.getTimeoutMillis() <= 0 || wire.getHeartbeatMillis() <= 0) {
            throw new IllegalArgumentException("the coordinator gave no time limits");
        }
        return new Admission(
                TimeUnit.MILLISECONDS.toNanos(wire.getTimeoutMillis()),
                TimeUnit.MILLISECONDS.toNanos(wire.getHeartbeatMillis()),
                wire.hasGrid() ? wire.getGrid() : null,
                wire.getFirstNeededTick());
    }

    public Wire.Admitted toWire() {
        Wire.Admitted.Builder wire = Wire.Admitted.newBuilder()
                .setTimeoutMillis(Math.max(1, TimeUnit.NANOSECONDS.toMillis(timeout)))
                .setHeartbeatMillis(Math.max(1, TimeUnit.NANOSECONDS.toMillis(heartbeatInterval)));
        return (grid == null ? wire : wire.setGrid(grid).setFirstNeededTick(firstNeededTick)).build();
    }
}
