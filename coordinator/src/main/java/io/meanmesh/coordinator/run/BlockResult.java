package io.meanmesh.coordinator.run;

import io.meanmesh.averaging.protocol.Target;
import java.util.List;

/**
 * What the coordinator knows of a finished block, or under a live plan of a stretch of samples with the same
 * contributors.
 *
 * @param members the nodes that took part, and learned the average
 * @param attempts more than 1 if faults made it start again
 * @param traffic of all attempts
 * @param quantities one for each that is shown
 */
public record BlockResult(
        BlockSlot slot,
        BlockSettings settings,
        List<String> members,
        int attempts,
        Traffic traffic,
        List<QuantityResult> quantities,
        Verified verified) {
    /** The most samples in a stretch of a live plan. A target must hold over each such span too. */
    public static final int MAX_STRETCH = 1024;

    /** One that was not verified. */
    public BlockResult(
            BlockSlot slot,
            BlockSettings settings,
            List<String> members,
            int attempts,
            Traffic traffic,
            List<QuantityResult> quantities) {
        this(slot, settings, members, attempts, traffic, quantities, Verified.NONE);
    }

    public BlockResult with(Verified found) {
        return new BlockResult(slot, settings, members, attempts, traffic, quantities, found);
    }

    public long index() {
        return slot.index();
    }

    public int length() {
        return slot.length();
    }

    /** The quantity that is shown where there is room for only one. */
    public QuantityResult headline() {
        return quantities.get(0);
    }

    /** The names of its quantities; none if the cluster names none. */
    public List<String> names() {
        return quantities.stream()
                .map(QuantityResult::name)
                .filter(name -> !name.isEmpty())
                .toList();
    }

    /** Whether any of its quantities has one. */
    public boolean hasAverage() {
        return quantities.stream().anyMatch(quantity -> quantity.average() != null);
    }

    /** The same block with other times, as a file's own. */
    public BlockResult with(BlockSlot times) {
        return new BlockResult(times, settings, members, attempts, traffic, quantities, verified);
    }

    /** The same block with averages of no samples, to keep in little memory. */
    public BlockResult withoutSamples() {
        List<QuantityResult> figures =
                quantities.stream().map(QuantityResult::withoutSamples).toList();
        return new BlockResult(slot, settings, members, attempts, traffic, figures, verified);
    }

    /** How many samples are gathered before they are averaged. */
    public int delay() {
        return settings.isLive() ? settings.liveBlock() : length();
    }

    /**
     * Whether a distortion is within a block's margin. A stretch may be short, and fails only if it alone spoils a
     * whole span.
     */
    public boolean meets(Target target, double distortion) {
        double overSpan = settings.isLive() ? distortion * length() / MAX_STRETCH : distortion;
        return !(target instanceof Target.Distortion wanted) || wanted.metByBlock(overSpan);
    }

    /** So many bits, for each node and sample. */
    public double perSample(long bits) {
        return bits / ((double) settings.nodes() * length());
    }
}
