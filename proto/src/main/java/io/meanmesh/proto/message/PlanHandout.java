package io.meanmesh.proto.message;

import io.meanmesh.proto.wire.Wire;

/**
 * Gives an agent a live plan. On the wire the plan travels in an epoch that the agent has no part in, so that it also
 * drops any work in lock step.
 *
 * @param epoch comes back with the agent's counters
 */
public record PlanHandout(int epoch, Wire.LiveStart start) {
    public Wire.StartEpoch toWire() {
        return ending(epoch).toBuilder().setLive(start).build();
    }

    /** The message that ends an agent's plan, and gives it no other. */
    public static Wire.StartEpoch ending(int epoch) {
        return EpochStart.excluded(epoch).toWire();
    }
}
