package io.meanmesh.coordinator.run;

import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.console.output.OutputFile;
import java.util.List;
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
        Details details) {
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
                values,
                details);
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

    /** Of {@code --output}. */
    public static List<String> columns(boolean withDetails) {
        return withDetails ? List.of("time", "average", "contributors", "filled") : List.of("time", "average");
    }

    /** A sample's cells in those columns, but for its time. What is not known is empty. */
    public List<String> cells(int sample, boolean withDetails) {
        String value = average == null ? "" : OutputFile.number(average[sample]);
        String count = details.filled().length > 0 ? "" + details.filled()[sample] : filled == 0 ? "0" : "";
        return withDetails ? List.of(value, "" + contributors.size(), count) : List.of(value);
    }

    /** So many bits, for each node and sample. */
    public double perSample(long bits) {
        return bits / ((double) settings.nodes() * length());
    }
}
