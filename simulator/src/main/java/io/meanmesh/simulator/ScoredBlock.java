package io.meanmesh.simulator;

import io.meanmesh.coordinator.run.BlockResult;
import java.util.List;

/** A block, with the truth that only a cluster in one process can know. Under a live plan it is a stretch. */
public record ScoredBlock(BlockResult result, List<ScoredQuantity> quantities) {
    /** One whose truth is not known yet. */
    public static ScoredBlock unscored(BlockResult result) {
        return new ScoredBlock(
                result,
                result.quantities().stream().map(ScoredQuantity::unscored).toList());
    }

    /** See {@link BlockResult#headline}. */
    public ScoredQuantity headline() {
        return quantities.get(0);
    }
}
