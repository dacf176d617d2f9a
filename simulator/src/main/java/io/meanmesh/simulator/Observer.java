package io.meanmesh.simulator;

import io.meanmesh.coordinator.run.Telemetry;

/** Follows a run. Calls come one at a time, though not always on the same thread. */
public interface Observer extends Telemetry {
    /** A block, with its truth. */
    default void block(ScoredBlock block) {}
}
