package io.meanmesh.coordinator.journal;

import io.meanmesh.coordinator.run.BlockResult;
import java.util.Optional;

/** The blocks that a journal holds, by their indices. An output that has fallen behind catches up from them. */
public interface StoredBlocks {
    /** Of a coordinator that has no journal. */
    StoredBlocks NONE = new StoredBlocks() {};

    /** The block of this index, or else the next that is there. */
    default Optional<BlockResult> firstFrom(long index) {
        return Optional.empty();
    }

    default Optional<BlockResult> lastBefore(long index) {
        return Optional.empty();
    }

    default Optional<BlockResult> last() {
        return lastBefore(Long.MAX_VALUE);
    }
}
