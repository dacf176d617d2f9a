package io.meanmesh.simulator;

import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.coordinator.run.Accuracy;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.coordinator.run.QuantityResult;
import io.meanmesh.coordinator.run.Traffic;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One quantity's figures in one block of a finished run, without its vectors. */
public record BlockOutcome(
        BlockSlot slot,
        boolean live,
        Target target,
        Nodes nodes,
        int attempts,
        Traffic traffic,
        Errors errors,
        @Nullable String shortfall) {
    /** Who took part, how many readings the contributors lacked, and who had the last minimum or maximum. */
    public record Nodes(List<String> members, List<String> contributors, long filled, String holder) {}

    /**
     * Distortions are NaN where there are no contributors.
     *
     * @param largest of any node at any sample
     */
    public record Errors(Accuracy truth, Accuracy audit, double largest) {}

    static BlockOutcome of(BlockResult block, ScoredQuantity scored) {
        QuantityResult part = scored.result();
        return new BlockOutcome(
                block.slot(),
                block.settings().isLive(),
                part.settings().target(),
                new Nodes(block.members(), part.contributors(), part.filled().count(), part.lastHolder()),
                block.attempts(),
                block.traffic(),
                new Errors(scored.accuracy(), part.audit(), scored.largestError()),
                part.shortfall());
    }

    public int length() {
        return slot.length();
    }

    /** Its distortion over its own target's, which an operator may have changed; 0 if that is no distortion. */
    double targetShare() {
        return target instanceof Target.Distortion wanted ? errors.truth().distortion() / wanted.meanSquare() : 0;
    }

    /** The same for the stored average. */
    double averageShare() {
        return target instanceof Target.Distortion wanted
                ? errors.truth().averageDistortion() / wanted.meanSquare()
                : 0;
    }
}
