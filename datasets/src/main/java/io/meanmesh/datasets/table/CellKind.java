package io.meanmesh.datasets.table;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** What a cell, or a column of cells, holds. */
public enum CellKind {
    MISSING,
    NUMBER,
    TIME,
    TEXT;

    /** Stands for the words of {@code --missing}. */
    static final String FAILURE = "unavailable";

    private static final Set<String> MISSING_WORDS = Set.of((",-,--,---,–,—,.,?,\\n,na,n/a,n.a.,<na>,nan,-nan,+nan,nat,"
                    + "null,(null),nil,none,missing,unavailable,unknown,undefined,offline,no data,nodata,err,error,"
                    + "#n/a,#na,#nv,#n/d,#n/b,#value!,#wert!,#div/0!,#num!,#zahl!,#ref!,#null!")
            .split(",", -1));

    /** A spreadsheet's error value in any language, such as #NAME?, #¡VALOR! or #Н/Д. */
    private static final Pattern SPREADSHEET_ERROR = Pattern.compile("#[¡¿]?\\p{Lu}[\\p{Lu}/0.]*[!?]|#\\p{Lu}/\\p{Lu}");

    private static final Set<String> FAILURE_WORDS = Set.of("unavailable", "unknown", "offline", "err", "error");

    public static CellKind of(String cell) {
        if (NumberParser.isNumber(cell)) {
            return NUMBER;
        }
        if (isMissing(cell)) {
            return MISSING;
        }
        return Timestamp.isTimestamp(cell) ? TIME : TEXT;
    }

    /**
     * The kind of a column. One number or time outweighs any amount of text, so that junk in a column of readings is
     * reported as an error and the column is not taken for labels.
     */
    static CellKind ofColumn(List<Row> rows, int column) {
        Map<CellKind, Long> counts = rows.stream().collect(groupingBy(row -> of(row.cell(column)), counting()));
        if (counts.getOrDefault(TIME, 0L) > counts.getOrDefault(NUMBER, 0L)) {
            return TIME;
        }
        if (counts.containsKey(NUMBER)) {
            return NUMBER;
        }
        return counts.containsKey(TEXT) ? TEXT : MISSING;
    }

    /** Whether a cell is empty, or one of the words that loggers and spreadsheets write for "no reading". */
    public static boolean isMissing(String cell) {
        return isMissingWord(cell)
                || (cell.startsWith("#") && SPREADSHEET_ERROR.matcher(cell).matches());
    }

    static boolean isMissingWord(String cell) {
        return MISSING_WORDS.contains(cell.toLowerCase(Locale.ROOT));
    }

    /** Whether a cell says that the sensor had failed, and not just that nothing was written. */
    public static boolean isFailure(String cell) {
        return FAILURE_WORDS.contains(cell.toLowerCase(Locale.ROOT));
    }

    boolean isValue() {
        return this == NUMBER || this == TIME;
    }
}
