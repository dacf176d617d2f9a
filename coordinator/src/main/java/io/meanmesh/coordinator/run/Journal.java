package io.meanmesh.coordinator.run;

import java.io.IOException;
import java.util.Optional;

/** A coordinator's memory across restarts. */
public interface Journal {
    /** Remembers nothing. */
    Journal NONE = new Journal() {};

    /** Where an earlier life left off. */
    default Optional<Checkpoint> resumed() {
        return Optional.empty();
    }

    /** The last block stored. A crash may have kept it from those who listen. */
    default Optional<BlockResult> last() {
        return Optional.empty();
    }

    default void note(Checkpoint checkpoint) throws IOException {}

    /** A block counts as done once this has returned. It may be tried again after a failure. */
    default void store(BlockResult block) throws IOException {}
}
