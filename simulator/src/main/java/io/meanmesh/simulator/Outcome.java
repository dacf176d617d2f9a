package io.meanmesh.simulator;

import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.RunPlan;
import io.meanmesh.coordinator.run.Traffic;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * A finished run.
 *
 * @param traffic all of it, with what belongs to no block
 */
public record Outcome(RunPlan plan, List<Block> blocks, Traffic traffic) {
    /** A block's figures, without its vectors. Distortions are NaN where there are no contributors. */
    public record Block(
            long index,
            int length,
            Target target,
            List<String> members,
            List<String> contributors,
            int attempts,
            long filled,
            Traffic traffic,
            double distortion,
            double auditedDistortion,
            @Nullable String shortfall) {
        static Block of(ScoredBlock scored) {
            BlockResult result = scored.result();
            return new Block(
                    result.index(),
                    result.length(),
                    result.settings().target(),
                    result.members(),
                    result.contributors(),
                    result.attempts(),
                    result.filled(),
                    result.traffic(),
                    scored.distortion(),
                    result.auditedDistortion(),
                    result.shortfall());
        }
    }

    /** The true distortion, over the blocks that have a result. */
    public double distortion() {
        return mean(Block::distortion);
    }

    public double auditedDistortion() {
        return mean(Block::auditedDistortion);
    }

    /** Description bits, for each node and sample. */
    public double rate() {
        return perSample(traffic.descriptionBits());
    }

    public double wireRate() {
        return perSample(traffic.wireBits());
    }

    public double controlRate() {
        return perSample(traffic.controlBits());
    }

    public double rate(Block block) {
        return block.traffic().descriptionBits() / ((double) plan.nodes() * block.length());
    }

    /**
     * Whether the run's distortion is within 1.1 times the target, and each block's within 1.5 times.
     * A budget or a fixed plan has no distortion to miss.
     */
    public boolean met() {
        // Each block is weighed against its own target, which an operator may have changed.
        double share = mean(block ->
                block.target() instanceof Target.Distortion wanted ? block.distortion() / wanted.meanSquare() : 0);
        return blocks.stream().allMatch(this::met)
                && (!(plan.target() instanceof Target.Distortion) || new Target.Distortion(1).metByRun(share));
    }

    /** A block with no contributors has no average to miss, unless its protocol failed. */
    public boolean met(Block block) {
        return block.contributors().isEmpty()
                ? block.shortfall() == null
                : !(block.target() instanceof Target.Distortion wanted && !wanted.metByBlock(block.distortion()));
    }

    /** Those of the plan, unless the run was interrupted. */
    public long samples() {
        return blocks.stream().mapToLong(Block::length).sum();
    }

    /** Why the target was missed; empty if it was met. */
    public Optional<String> reason() {
        if (met()) {
            return Optional.empty();
        }
        if (Double.isNaN(distortion())) {
            return Optional.of("In no block did any node have half of its readings.");
        }
        return Optional.of(blocks.stream()
                .map(Block::shortfall)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse("The audit saw less distortion than there is. Try a slightly tighter target."));
    }

    private double perSample(long bits) {
        return bits / ((double) plan.nodes() * samples());
    }

    private double mean(ToDoubleFunction<Block> figure) {
        double sum = 0;
        long samples = 0;
        for (Block block : blocks) {
            if (!block.contributors().isEmpty()) {
                sum += figure.applyAsDouble(block) * block.length();
                samples += block.length();
            }
        }
        return sum / samples;
    }
}
