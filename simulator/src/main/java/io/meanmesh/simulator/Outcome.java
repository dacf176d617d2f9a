package io.meanmesh.simulator;

import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.quantity.Quantity;
import io.meanmesh.coordinator.report.WarningLog;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.RunPlan;
import io.meanmesh.coordinator.run.Traffic;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A finished run. Its accuracy is that of one quantity: the first, unless it is one of {@link #parts}.
 *
 * @param traffic all of it, with what belongs to no block
 * @param unit of the average; empty if unknown
 * @param lateness why the links are too slow for a live plan; null if they are not
 * @param others the quantities after the first
 */
public record Outcome(
        RunPlan plan,
        Quantity quantity,
        List<Block> blocks,
        Traffic traffic,
        String unit,
        WarningLog warnings,
        @Nullable String lateness,
        List<Outcome> others) {
    /** A block's figures, without its vectors. Distortions are NaN where there are no contributors. */
    public record Block(
            long index,
            long firstTick,
            int length,
            boolean live,
            Target target,
            List<String> members,
            List<String> contributors,
            int attempts,
            long filled,
            Traffic traffic,
            double distortion,
            double auditedDistortion,
            double averageDistortion,
            double auditedAverageDistortion,
            double largestError,
            @Nullable String shortfall) {
        /** Its distortion over its own target's, which an operator may have changed; 0 if that is no distortion. */
        double targetShare() {
            return target instanceof Target.Distortion wanted ? distortion / wanted.meanSquare() : 0;
        }

        /** The same for the stored average. */
        double averageShare() {
            return target instanceof Target.Distortion wanted ? averageDistortion / wanted.meanSquare() : 0;
        }

        static Block of(ScoredBlock scored) {
            BlockResult result = scored.result();
            return new Block(
                    result.index(),
                    result.slot().firstTick(),
                    result.length(),
                    result.settings().isLive(),
                    result.settings().target(),
                    result.members(),
                    result.contributors(),
                    result.attempts(),
                    result.filled(),
                    result.traffic(),
                    scored.distortion(),
                    result.auditedDistortion(),
                    scored.averageDistortion(),
                    result.details().distortion(),
                    scored.largestError(),
                    result.shortfall());
        }
    }

    /** Each quantity on its own. */
    public List<Outcome> parts() {
        return Stream.concat(
                        Stream.of(new Outcome(plan, quantity, blocks, traffic, unit, warnings, lateness, List.of())),
                        others.stream())
                .toList();
    }

    /** The true distortion, over the blocks that have a result. */
    public double distortion() {
        return mean(Block::distortion);
    }

    public double auditedDistortion() {
        return mean(Block::auditedDistortion);
    }

    /** The true mean square error of the stored average. */
    public double averageDistortion() {
        return mean(Block::averageDistortion);
    }

    public double auditedAverageDistortion() {
        return mean(Block::auditedAverageDistortion);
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

    /** All bytes on all links, as bits for each node and sample. */
    public double allRate() {
        return perSample(traffic.allBits());
    }

    /** Of any node at any sample. */
    public double largestError() {
        return blocks.stream().mapToDouble(Block::largestError).max().orElse(0);
    }

    public double rate(Block block) {
        return block.traffic().descriptionBits() / ((double) plan.nodes() * block.length());
    }

    /**
     * Whether the run's distortion is within 1.1 times the target, and each block's within 1.5 times; under a live
     * plan, that of each 1,024 samples. The same goes for the stored average's own error. A budget or a fixed plan has
     * no distortion to miss.
     */
    public boolean met() {
        double share = worse(mean(Block::targetShare), mean(Block::averageShare));
        return others.stream().allMatch(Outcome::met)
                && blocks.stream().allMatch(this::met)
                && spansMet(Block::targetShare)
                && spansMet(Block::averageShare)
                && (!(plan.target() instanceof Target.Distortion) || new Target.Distortion(1).metByRun(share));
    }

    /**
     * Whether each block has met this quantity's target. A short stretch may be far off in a run that meets it. If a
     * live run misses it, so has each stretch that is to blame: one over the run's margin, or with no average in a run
     * that never had one.
     */
    public List<Boolean> blocksMet() {
        boolean runMet = parts().get(0).met();
        boolean averaged = !Double.isNaN(distortion());
        return blocks.stream()
                .map(block -> met(block) && (runMet || !block.live() || (averaged && !isOverMarginOfRun(block))))
                .toList();
    }

    private static boolean isOverMarginOfRun(Block block) {
        double share = worse(block.targetShare(), block.averageShare());
        return !Double.isNaN(share) && !new Target.Distortion(1).metByRun(share);
    }

    /** A block with no contributors has no average to miss, unless its protocol failed. */
    private boolean met(Block block) {
        if (block.contributors().isEmpty() && !block.live()) {
            return block.shortfall() == null;
        }
        if (block.target() instanceof Target.MaxError max) {
            return block.largestError() <= max.bound();
        }
        double share = worse(block.targetShare(), block.averageShare());
        return !(block.target() instanceof Target.Distortion)
                || new Target.Distortion(1).metByBlock(block.live() ? shareOfSpan(block, share) : share);
    }

    /** Stretches never cross from one span of 1,024 samples into the next. */
    private boolean spansMet(ToDoubleFunction<Block> share) {
        return blocks.stream()
                .filter(Block::live)
                .collect(Collectors.groupingBy(
                        block -> block.firstTick() / BlockResult.MAX_STRETCH,
                        Collectors.summingDouble(block -> shareOfSpan(block, share.applyAsDouble(block)))))
                .values()
                .stream()
                .allMatch(new Target.Distortion(1)::metByBlock);
    }

    private static double shareOfSpan(Block stretch, double share) {
        return Double.isNaN(share) ? 0 : share * stretch.length() / BlockResult.MAX_STRETCH;
    }

    /** The stored average counts only where there is one. */
    private static double worse(double estimates, double average) {
        return average > estimates ? average : estimates;
    }

    /** Those of the plan, unless the run was interrupted. */
    public long samples() {
        return blocks.stream().mapToLong(Block::length).sum();
    }

    /** Why the target was missed; empty if it was met. */
    public Optional<String> reason() {
        return parts().stream()
                .filter(part -> !part.met())
                .findFirst()
                .map(part -> (part.quantity.name().isEmpty() ? "" : part.quantity.name() + ": ") + part.whyMissed());
    }

    private String whyMissed() {
        if (lateness != null) {
            return lateness;
        }
        if (Double.isNaN(distortion())) {
            return plan.isLive()
                    ? "No node ever had an average: readings were missing or too large for so fine a target,"
                            + " or messages did not arrive."
                    : "In no block did any node with a weight have half of its readings.";
        }
        if (plan.target() instanceof Target.MaxError) {
            return "The bound holds only while every correction arrives in time,"
                    + " and above the precision of doubles.";
        }
        return blocks.stream()
                .map(Block::shortfall)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(
                        plan.isLive()
                                ? "The error grew faster than the audit could follow, or corrections were late or lost."
                                        + " Try --max-error, or a tighter target."
                                : "The audit saw less distortion than there is. Try a slightly tighter target.");
    }

    private double perSample(long bits) {
        return bits / ((double) plan.nodes() * samples());
    }

    private double mean(ToDoubleFunction<Block> figure) {
        double sum = 0;
        long samples = 0;
        for (Block block : blocks) {
            if (block.live()
                    ? !Double.isNaN(block.distortion() + figure.applyAsDouble(block))
                    : !block.contributors().isEmpty()) {
                sum += figure.applyAsDouble(block) * block.length();
                samples += block.length();
            }
        }
        return sum / samples;
    }
}
