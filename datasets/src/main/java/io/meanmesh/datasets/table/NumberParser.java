package io.meanmesh.datasets.table;

import java.util.List;
import java.util.regex.Pattern;

/**
 * Parses numbers with a decimal point or comma, with or without thousands separators.
 *
 * <p>Only cells such as "1,234" and "1.234" can be read in two ways. An instance holds what one file's other cells show
 * about its decimal mark, so that such a cell can be refused when the mark is in doubt.
 */
final class NumberParser {
    private static final Pattern PLAIN = Pattern.compile("[-+]?(\\d+[.,]?\\d*|[.,]\\d+)([eEdD][-+]?\\d+)?");
    private static final Pattern INFINITE = Pattern.compile("(?i)[-+]?(inf|infinity|∞)");
    private static final Pattern AMBIGUOUS = Pattern.compile("[-+]?[1-9]\\d{0,2}[.,]\\d{3}");
    private static final Pattern GROUPED_WITH_POINT =
            Pattern.compile("[-+]?[1-9]\\d{0,2}([,'’ \u00a0\u202f]\\d{3})+(\\.\\d+)?");
    private static final Pattern GROUPED_WITH_COMMA =
            Pattern.compile("[-+]?[1-9]\\d{0,2}([.'’ \u00a0\u202f]\\d{3})+(,\\d+)?");
    private static final double[] POWERS_OF_TEN = {
        1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15
    };

    private final boolean pointIsDecimal;
    private final boolean commaIsDecimal;

    NumberParser(List<Row> sample, Separator separator) {
        boolean points = showsDecimal(sample, '.');
        boolean commas = showsDecimal(sample, ',');
        pointIsDecimal = points || !commas;
        commaIsDecimal = !points && (commas || separator == Separator.SEMICOLON);
    }

    private static boolean showsDecimal(List<Row> sample, char mark) {
        return sample.stream()
                .flatMap(row -> row.cells().stream())
                .anyMatch(cell -> cell.indexOf(mark) >= 0
                        && PLAIN.matcher(cell).matches()
                        && !AMBIGUOUS.matcher(cell).matches());
    }

    /** Whether the file leaves it open if this cell's mark is a decimal mark or a thousands separator. */
    boolean isAmbiguous(String cell) {
        int length = cell.length();
        char mark = length > 4 ? cell.charAt(length - 4) : ' ';
        boolean unsettled = mark == '.' ? !pointIsDecimal : mark == ',' && !commaIsDecimal;
        return unsettled && AMBIGUOUS.matcher(cell.replace('−', '-')).matches();
    }

    static boolean isNumber(String cell) {
        return !Double.isNaN(parse(cell));
    }

    /** The number in a cell, or NaN. A lone point or comma is a decimal mark. */
    static double parse(String cell) {
        double shortDecimal = parseShortDecimal(cell);
        if (!Double.isNaN(shortDecimal) || cell.isEmpty()) {
            return shortDecimal;
        }
        String text = cell.replace('−', '-');
        if (PLAIN.matcher(text).matches()) {
            return Double.parseDouble(text.replace(',', '.').replace('d', 'e').replace('D', 'e'));
        }
        if (GROUPED_WITH_POINT.matcher(text).matches()) {
            return Double.parseDouble(text.replaceAll("[^-0-9.]", ""));
        }
        if (GROUPED_WITH_COMMA.matcher(text).matches()) {
            return Double.parseDouble(text.replaceAll("[^-0-9,]", "").replace(',', '.'));
        }
        return INFINITE.matcher(text).matches() ? Double.POSITIVE_INFINITY : Double.NaN;
    }

    /**
     * The fast path for plain decimals of up to 15 digits; NaN for anything else. The digits and the power of ten are
     * both exact doubles, so one division rounds correctly.
     */
    private static double parseShortDecimal(String cell) {
        boolean negative = cell.startsWith("-");
        long mantissa = 0;
        int digits = 0;
        int digitsBeforeMark = -1;
        for (int i = negative ? 1 : 0; i < cell.length(); i++) {
            char c = cell.charAt(i);
            if (c >= '0' && c <= '9' && digits < POWERS_OF_TEN.length - 1) {
                mantissa = 10 * mantissa + (c - '0');
                digits++;
            } else if ((c == '.' || c == ',') && digitsBeforeMark < 0) {
                digitsBeforeMark = digits;
            } else {
                return Double.NaN;
            }
        }
        if (digits == 0) {
            return Double.NaN;
        }
        double magnitude = mantissa / POWERS_OF_TEN[digitsBeforeMark < 0 ? 0 : digits - digitsBeforeMark];
        return negative ? -magnitude : magnitude;
    }
}
