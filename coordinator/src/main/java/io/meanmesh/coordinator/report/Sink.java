package io.meanmesh.coordinator.report;

import io.meanmesh.coordinator.run.Telemetry;

/**
 * A destination for a run's results, such as the store. It takes blocks through {@link #publish}, and must be quick.
 */
public interface Sink extends Telemetry, AutoCloseable {
    void publish(FinishedBlock block);

    /** Under a live plan: the newest block, which will be published again as part of a stretch. */
    default void publishCurrent(FinishedBlock block) {}

    /** Comes after the last of all other calls. */
    @Override
    default void close() {}
}
