package io.meanmesh.simulator;

import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.simulator.packets.Packet;
import java.util.Optional;
import java.util.function.Consumer;

/** Follows a run. Calls come one at a time, though not always on the same thread. */
public interface Observer extends Telemetry {
    /** A block, with its truth. */
    default void block(ScoredBlock block) {}

    /** Where a simulated world's transmissions go, in order. Asked once, as a run is faster without. */
    default Optional<Consumer<Packet>> packets() {
        return Optional.empty();
    }
}
