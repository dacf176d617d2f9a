package io.meanmesh.coordinator.report;

import io.meanmesh.coordinator.run.Telemetry;

/** Somewhere that a run is told to. It takes blocks through {@link #publish}, and must not be slow about anything. */
public interface Sink extends Telemetry, AutoCloseable {
    void publish(FinishedBlock block);

    /** Comes after the last of all other calls. */
    @Override
    default void close() {}
}
