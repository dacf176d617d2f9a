package io.meanmesh.coordinator.run;

import java.io.IOException;
import java.util.List;
import java.util.Optional;

/** What a coordinator stores so that it can go on after a restart. */
public interface Journal {
    /** Remembers nothing. */
    Journal NONE = new Journal() {};

    /** Where the run stood before this process started. */
    default Optional<Checkpoint> resumed() {
        return Optional.empty();
    }

    /** The last block stored. A crash may have kept it from the other outputs. */
    default Optional<BlockResult> last() {
        return Optional.empty();
    }

    /** Of the last live plan that was handed out. */
    default Optional<Roster> roster() {
        return Optional.empty();
    }

    /** The nodes that had joined before this process started. */
    default List<KnownNode> knownNodes() {
        return List.of();
    }

    /**
     * Goes on after a block of this run that is stored elsewhere, if this journal is an older copy and lacks it.
     * Returns whether it did.
     */
    default boolean skipPast(BlockResult block) {
        return false;
    }

    /** Whether it has lost its run, and may take up this one from the agents. */
    default boolean mayAdopt(long run) {
        return false;
    }

    default void saveKnownNodes(List<KnownNode> nodes) throws IOException {}

    default void saveRoster(Roster roster) throws IOException {}

    default void saveCheckpoint(Checkpoint checkpoint) throws IOException {}

    /** A block counts as done once this has returned. It may be tried again after a failure. */
    default void store(BlockResult block) throws IOException {}
}
