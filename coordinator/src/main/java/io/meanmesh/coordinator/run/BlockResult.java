package io.meanmesh.coordinator.run;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the coordinator knows of a finished block.
 *
 * @param members the nodes that took part, and learned the average
 * @param contributors the members whose readings are in the average; none if no node had enough
 * @param filled readings that contributors lacked, and filled in
 * @param attempts more than 1 if faults made it start again
 * @param traffic of all attempts
 * @param auditedDistortion NaN if there are no contributors
 * @param shortfall why the target is out of reach; null if the audit says that it was reached
 * @param average from the gateway; null if there are no contributors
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
        double @Nullable [] average) {
    public long index() {
        return slot.index();
    }

    public int length() {
        return slot.length();
    }

    /** The same block with other times, as a file's own, or with another average. */
    public BlockResult with(BlockSlot times, double @Nullable [] values) {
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
                values);
    }

    /** So many bits, for each node and sample. */
    public double perSample(long bits) {
        return bits / ((double) settings.nodes() * length());
    }
}
