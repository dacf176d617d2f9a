package io.meanmesh.coordinator.run;

import io.meanmesh.averaging.quantity.Quantity;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One quantity's part of a {@link BlockResult}.
 *
 * @param contributors the members whose readings are in the average; none if no node had enough
 * @param audit unknown if there are no contributors
 * @param shortfall why the target is out of reach; null if the audit says that it was reached
 * @param average null if there are no contributors
 */
public record QuantityResult(
        QuantitySettings settings,
        List<String> contributors,
        Filled filled,
        Accuracy audit,
        @Nullable String shortfall,
        double @Nullable [] average) {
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

    QuantityResult withoutSamples() {
        return new QuantityResult(
                settings, contributors, filled, audit, shortfall, average == null ? null : new double[0]);
    }
}
