package io.meanmesh.console.output;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;

/** Formats numbers for text reports and messages. */
public final class NumberFormats {
    private NumberFormats() {}

    /** Three significant digits, but every digit of a whole part. */
    public static String of(double value) {
        double size = Math.abs(value);
        if (size == 0) {
            return "0";
        }
        if (size < 1e-4 || size >= 1e9 || Double.isNaN(value)) {
            return String.format(Locale.ROOT, "%.2e", value);
        }
        return size >= 100
                ? String.format(Locale.ROOT, "%,.0f", value)
                : new BigDecimal(value).round(new MathContext(3)).toPlainString();
    }

    /** A duration in ms, s, min or h, whichever suits its length. */
    public static String seconds(double seconds) {
        if (seconds < 1) {
            return of(1000 * seconds) + " ms";
        }
        return seconds < 600
                ? of(seconds) + " s"
                : seconds < 36_000 ? of(seconds / 60) + " min" : of(seconds / 3600) + " h";
    }

    /** A count with its noun, as in "1 node" or "1,024 samples". */
    public static String count(long count, String noun) {
        return String.format(Locale.ROOT, "%,d %s%s", count, noun, count == 1 ? "" : "s");
    }
}
