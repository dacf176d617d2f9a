package io.meanmesh.datasets.table;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Locale;

/** Numbers and lists, as messages about a file give them. */
public final class Phrases {
    /** Keeps a summary to one line. */
    private static final int MAX_LISTED = 4;

    private Phrases() {}

    public static String count(long count, String noun) {
        return String.format(Locale.ROOT, "%,d %s%s", count, noun, count == 1 ? "" : "s");
    }

    /** A long list shows its first names and its last. */
    public static String abridged(List<String> names) {
        return names.size() <= MAX_LISTED
                ? String.join(", ", names)
                : String.join(", ", names.subList(0, MAX_LISTED - 1)) + ", …, " + names.get(names.size() - 1);
    }

    /** Rounded to so many significant digits. */
    public static String rounded(double value, int digits) {
        return number(new BigDecimal(value).round(new MathContext(digits)).doubleValue());
    }

    /** With no more digits than it needs. */
    public static String number(double value) {
        return Math.abs(value) < 1e15
                ? BigDecimal.valueOf(value).stripTrailingZeros().toPlainString()
                : Double.toString(value);
    }
}
