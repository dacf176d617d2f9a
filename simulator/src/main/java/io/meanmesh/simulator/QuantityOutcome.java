package io.meanmesh.simulator;

import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.quantity.Quantity;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.QuantitySettings;
import io.meanmesh.coordinator.run.RunSetup;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The accuracy of one quantity over a finished run.
 *
 * @param unit of the average; empty if unknown
 * @param lateness why the links are too slow for a live plan; null if they are not
 */
public record QuantityOutcome(
        RunSetup setup,
        Quantity quantity,
        String unit,
        List<BlockOutcome> blocks,
        @Nullable String lateness) {
    /** The true distortion, over the blocks that have a result. */
    public double distortion() {
        return mean(block -> block.errors().truth().distortion());
    }

    public double auditedDistortion() {
        return mean(block -> block.errors().audit().distortion());
    }

    /** The true mean square error of the stored average. */
    public double averageDistortion() {
        return mean(block -> block.errors().truth().averageDistortion());
    }

    public double auditedAverageDistortion() {
        return mean(block -> block.errors().audit().averageDistortion());
    }

    /** Of any node at any sample. */
    public double largestError() {
        return blocks.stream()
                .mapToDouble(block -> block.errors().largest())
                .max()
                .orElse(0);
    }

    /** The node that had the last minimum or maximum; empty if none is named. */
    public String holder() {
        return blocks.isEmpty() ? "" : blocks.get(blocks.size() - 1).nodes().holder();
    }

    /** Readings that contributors lacked. */
    public long filled() {
        return blocks.stream().mapToLong(block -> block.nodes().filled()).sum();
    }

    /**
     * Whether the run's distortion is within 1.1 times the target, and each block's within 1.5 times; under a live
     * plan, that of each 1,024 samples. The same goes for the stored average's own error. A budget or a fixed plan has
     * no distortion to miss.
     */
    public boolean met() {
        double share = worse(mean(BlockOutcome::targetShare), mean(BlockOutcome::averageShare));
        return blocks.stream().allMatch(this::met)
                && spansMet(BlockOutcome::targetShare)
                && spansMet(BlockOutcome::averageShare)
                && (!(setup.target() instanceof Target.Distortion) || new Target.Distortion(1).metByRun(share));
    }

    /**
     * Whether each block has met this quantity's target. A short stretch may be far off in a run that meets it. If a
     * live run misses it, so has each stretch that is to blame: one over the run's margin, or with no average in a run
     * that never had one.
     */
    public List<Boolean> blocksMet() {
        boolean runMet = met();
        boolean averaged = !Double.isNaN(distortion());
        return blocks.stream()
                .map(block -> met(block) && (runMet || !block.live() || (averaged && !isOverMarginOfRun(block))))
                .toList();
    }

    private static boolean isOverMarginOfRun(BlockOutcome block) {
        double share = worse(block.targetShare(), block.averageShare());
        return !Double.isNaN(share) && !new Target.Distortion(1).metByRun(share);
    }

    /** A block with no contributors has no average to miss, unless its protocol failed. */
    private boolean met(BlockOutcome block) {
        if (block.nodes().contributors().isEmpty() && !block.live()) {
            return block.shortfall() == null;
        }
        if (block.target() instanceof Target.MaxError max) {
            return block.errors().largest() <= max.bound();
        }
        double share = worse(block.targetShare(), block.averageShare());
        return !(block.target() instanceof Target.Distortion)
                || new Target.Distortion(1).metByBlock(block.live() ? shareOfSpan(block, share) : share);
    }

    /** Stretches never cross from one span of 1,024 samples into the next. */
    private boolean spansMet(ToDoubleFunction<BlockOutcome> share) {
        return blocks.stream()
                .filter(BlockOutcome::live)
                .collect(Collectors.groupingBy(
                        block -> block.slot().firstTick() / BlockResult.MAX_STRETCH,
                        Collectors.summingDouble(block -> shareOfSpan(block, share.applyAsDouble(block)))))
                .values()
                .stream()
                .allMatch(new Target.Distortion(1)::metByBlock);
    }

    private static double shareOfSpan(BlockOutcome stretch, double share) {
        return Double.isNaN(share) ? 0 : share * stretch.length() / BlockResult.MAX_STRETCH;
    }

    /** The stored average counts only where there is one. */
    private static double worse(double estimates, double average) {
        return average > estimates ? average : estimates;
    }

    /** Why the target was missed, after the quantity's name if it has one; empty if it was met. */
    public Optional<String> reason() {
        return met() ? Optional.empty() : Optional.of(named(whyMissed()));
    }

    public String named(String text) {
        return QuantitySettings.of(quantity).named(text);
    }

    private String whyMissed() {
        if (lateness != null) {
            return lateness;
        }
        if (Double.isNaN(distortion())
                && !quantity.aggregate().whyEmpty().isEmpty()
                && blocks.stream()
                        .anyMatch(block -> !block.nodes().contributors().isEmpty())) {
            return quantity.aggregate().whyEmpty();
        }
        if (Double.isNaN(distortion())) {
            return setup.isLive()
                    ? "No node ever had an average: readings were missing or too large for so fine a target,"
                            + " or messages did not arrive."
                    : "In no block did any node with a weight have half of its readings.";
        }
        if (setup.target() instanceof Target.MaxError) {
            return "The bound holds only while every correction arrives in time,"
                    + " and above the precision of doubles.";
        }
        return blocks.stream()
                .map(BlockOutcome::shortfall)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(
                        setup.isLive()
                                ? "The error grew faster than the audit could follow, or corrections were late or lost."
                                        + " Try --max-error, or a tighter target."
                                : "The audit saw less distortion than there is. Try a slightly tighter target.");
    }

    private double mean(ToDoubleFunction<BlockOutcome> figure) {
        double sum = 0;
        long samples = 0;
        for (BlockOutcome block : blocks) {
            if (block.live()
                    ? !Double.isNaN(block.errors().truth().distortion() + figure.applyAsDouble(block))
                    : !block.nodes().contributors().isEmpty()) {
                sum += figure.applyAsDouble(block) * block.length();
                samples += block.length();
            }
        }
        return sum / samples;
    }
}
