package io.meanmesh.coordinator.run;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.meanmesh.averaging.aggregate.Aggregates;
import io.meanmesh.averaging.quantity.Quantity;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One quantity's part of a {@link BlockResult}.
 *
 * @param contributors the members whose readings are in the average; none if no node had enough
 * @param audit unknown if there are no contributors
 * @param shortfall why the target is out of reach; null if the audit says that it was reached
 * @param average null if there are no contributors. A sample is NaN where their readings have no such aggregate.
 * @param holders for each sample of a minimum or maximum, the name of its node, or nothing if that is not known
 */
public record QuantityResult(
        QuantitySettings settings,
        List<String> contributors,
        Filled filled,
        Accuracy audit,
        @Nullable String shortfall,
        double @Nullable [] average,
        List<String> holders) {
    /** Of a quantity that names no node. */
    public QuantityResult(
            QuantitySettings settings,
            List<String> contributors,
            Filled filled,
            Accuracy audit,
            @Nullable String shortfall,
            double @Nullable [] average) {
        this(settings, contributors, filled, audit, shortfall, average, List.of());
    }

    /**
     * Readings that contributors lacked, and filled in.
     *
     * @param bySample empty if there are none, or no one asked
     */
    public record Filled(long count, int[] bySample) {
        public static final Filled NONE = new Filled(0, new int[0]);
    }

    /** With no average. */
    public static QuantityResult empty(Quantity quantity, @Nullable String shortfall) {
        return new QuantityResult(
                QuantitySettings.of(quantity), List.of(), Filled.NONE, Accuracy.UNKNOWN, shortfall, null);
    }

    public String name() {
        return settings.name();
    }

    /** The average's last sample; NaN if there is none. */
    public double lastValue() {
        return average == null ? Double.NaN : average[average.length - 1];
    }

    /** The name of a sample's node; empty if there is none. */
    public String holder(int sample) {
        return sample >= 0 && sample < holders.size() ? holders.get(sample) : "";
    }

    public String lastHolder() {
        return holder(holders.size() - 1);
    }

    /** Why the last sample is empty though it has contributors; empty if it is not. */
    public String whyEmpty() {
        return average != null && average.length > 0 && Double.isNaN(lastValue())
                ? Aggregates.of(name()).whyEmpty()
                : "";
    }

    /** Adds what only some quantities have to say of their last sample: their zone, their node, or why it is empty. */
    public ObjectNode describe(ObjectNode json) {
        if (!Quantity.zoneOf(name()).isEmpty()) {
            json.put("zone", Quantity.zoneOf(name()));
        }
        if (Aggregates.of(name()).namesNode()) {
            json.put("node", lastHolder().isEmpty() ? null : lastHolder());
        }
        return whyEmpty().isEmpty() ? json : json.put("reason", whyEmpty());
    }

    QuantityResult withoutSamples() {
        return new QuantityResult(
                settings, contributors, filled, audit, shortfall, average == null ? null : new double[0], holders);
    }
}
