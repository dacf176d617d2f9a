package io.meanmesh.coordinator.run;

import io.meanmesh.averaging.protocol.Target;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the coordinator knows of a finished block, or under a live plan of a stretch of samples with the same
 * contributors.
 *
 * @param members the nodes that took part, and learned the average
 * @param contributors the members whose readings are in the average; none if no node had enough
 * @param filled readings that contributors lacked, and filled in
 * @param attempts more than 1 if faults made it start again
 * @param traffic of all attempts
 * @param auditedDistortion NaN if there are no contributors
 * @param shortfall why the target is out of reach; null if the audit says that it was reached
 * @param average from the gateway; null if there are no contributors
 * @param others the results of the quantities after the first. They have the same slot, members, attempts and traffic.
 */
public record BlockResult(
        BlockSlot slot,
        BlockSettings settings,
        List<String> members,
        List<String> contributors,
        long filled,
        int attempts,
        Traffic traffic,
        double auditedDistortion,
        @Nullable String shortfall,
        double @Nullable [] average,
        Details details,
        List<BlockResult> others) {
    /** Of one quantity. */
    public BlockResult(
            BlockSlot slot,
            BlockSettings settings,
            List<String> members,
            List<String> contributors,
            long filled,
            int attempts,
            Traffic traffic,
            double auditedDistortion,
            @Nullable String shortfall,
            double @Nullable [] average,
            Details details) {
        this(
                slot,
                settings,
                members,
                contributors,
                filled,
                attempts,
                traffic,
                auditedDistortion,
                shortfall,
                average,
                details,
                List.of());
    }

    /**
     * What else is known of the stored average.
     *
     * @param distortion its own audited mean square error, coding included; NaN if unknown
     * @param filled for each sample, how many of its readings were filled in; empty if none was, or no one asked
     */
    public record Details(double distortion, int[] filled) {
        public static final Details NONE = new Details(Double.NaN);

        public Details(double distortion) {
            this(distortion, new int[0]);
        }
    }

    /** The most samples in a stretch of a live plan. A target must hold over each such span too. */
    public static final int MAX_STRETCH = 1024;

    public long index() {
        return slot.index();
    }

    public int length() {
        return slot.length();
    }

    /** Joins the results of a block's quantities. */
    public static BlockResult of(List<BlockResult> parts) {
        BlockResult first = parts.get(0);
        return first.copy(first.slot, first.average, List.copyOf(parts.subList(1, parts.size())));
    }

    /** Each quantity's result on its own. */
    public List<BlockResult> parts() {
        return others.isEmpty()
                ? List.of(this)
                : Stream.concat(Stream.of(copy(slot, average, List.of())), others.stream())
                        .toList();
    }

    /** The names of its quantities; none if the cluster names none. */
    public List<String> quantities() {
        return settings.quantity().isEmpty()
                ? List.of()
                : parts().stream().map(part -> part.settings.quantity()).toList();
    }

    /** Whether any of its quantities has one. */
    public boolean hasAverage() {
        return average != null || others.stream().anyMatch(BlockResult::hasAverage);
    }

    /** The same block with other times, as a file's own. */
    public BlockResult with(BlockSlot times) {
        return copy(
                times, average, others.stream().map(other -> other.with(times)).toList());
    }

    /** The same block with averages of no samples, to keep in little memory. */
    public BlockResult withoutSamples() {
        return copy(
                slot,
                average == null ? null : new double[0],
                others.stream().map(BlockResult::withoutSamples).toList());
    }

    private BlockResult copy(BlockSlot times, double @Nullable [] values, List<BlockResult> later) {
        return new BlockResult(
                times,
                settings,
                members,
                contributors,
                filled,
                attempts,
                traffic,
                auditedDistortion,
                shortfall,
                values,
                details,
                later);
    }

    /** How many samples are gathered before they are averaged. */
    public int delay() {
        return settings.isLive() ? settings.liveBlock() : length();
    }

    /**
     * Whether a distortion is within a block's margin. A stretch may be short, and fails only if it alone spoils a
     * whole span.
     */
    public boolean meets(double distortion) {
        double overSpan = settings.isLive() ? distortion * length() / MAX_STRETCH : distortion;
        return !(settings.target() instanceof Target.Distortion wanted) || wanted.metByBlock(overSpan);
    }

    /** So many bits, for each node and sample. */
    public double perSample(long bits) {
        return bits / ((double) settings.nodes() * length());
    }
}
