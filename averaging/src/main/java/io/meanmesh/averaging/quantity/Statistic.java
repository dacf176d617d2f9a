package io.meanmesh.averaging.quantity;

import java.util.Arrays;
import java.util.Locale;

/** What is computed over the nodes' readings of one quantity. */
public enum Statistic {
    MEAN,
    MIN,
    MAX,
    /** The standard deviation over nodes. The protocol averages each node's squared distance from the mean. */
    SPREAD;

    /** What a quantity's name ends with. */
    public String suffix() {
        return this == MEAN ? "" : "." + name().toLowerCase(Locale.ROOT);
    }

    public boolean isExtreme() {
        return this == MIN || this == MAX;
    }

    /**
     * The statistic, from what its protocol has computed. A minimum is computed as the maximum of the negated readings.
     */
    public double fromResult(double result) {
        return this == SPREAD ? Math.sqrt(Math.max(0, result)) : this == MIN ? 0 - result : result;
    }

    /** The same for a block. It may return the array that it is given. */
    public double[] fromResults(double[] results) {
        return this == SPREAD || this == MIN
                ? Arrays.stream(results).map(this::fromResult).toArray()
                : results;
    }
}
