package io.meanmesh.averaging.protocol;

import java.util.Locale;

/** The error that rounding to doubles leaves in an average. No audit sees it, as each node rounds its own sums. */
public final class Precision {
    /** A double's rounding error is at most 2 to the minus this, relative to its value. */
    private static final int DOUBLE_BITS = 53;

    private Precision() {}

    /** The mean square error for readings of this mean square: a fraction of a last digit for each node. */
    public static double rounding(double power, int nodes) {
        return Math.scalb(power, -2 * DOUBLE_BITS) * (1 + nodes / 4.0);
    }

    /** Why a target under that error is missed. */
    public static String shortfall(double rounding) {
        return String.format(
                Locale.ROOT,
                "The target is finer than the precision of doubles of this size. Ask for an RMSE of %.0e or more,"
                        + " or if a reading is wild, give the readings a valid range.",
                2 * Math.sqrt(rounding));
    }
}
