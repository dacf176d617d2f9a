package io.meanmesh.datasets.table;

import java.util.List;
import java.util.function.Predicate;

/** Works out a file's separator, by trying each on the file's first rows. */
final class SeparatorDetector {
    /** A separator must split at least one row in this many. The others may be notes, or rows with only a time. */
    private static final int MAX_ROWS_PER_SPLIT_ROW = 3;

    private SeparatorDetector() {}

    /** The first separator that splits the rows; a comma if none does, as in a file with one column. */
    static Separator detect(TextFile file) {
        if (file.isConverted()) {
            return Separator.TAB;
        }
        for (Separator candidate : Separator.values()) {
            if (splits(candidate, laterRows(file, candidate))) {
                return candidate == Separator.COMMA && commasAreDecimal(laterRows(file, Separator.SPACES))
                        ? Separator.SPACES
                        : candidate;
            }
        }
        return Separator.COMMA;
    }

    /** The second half of the file's first rows, so that a title at the top does not count. */
    private static List<Row> laterRows(TextFile file, Separator separator) {
        try (RowReader reader = new RowReader(file, separator, TableOptions.of(SheetChoice.READINGS))) {
            List<Row> rows = reader.sample();
            return rows.subList(rows.size() / 2, rows.size());
        }
    }

    private static boolean splits(Separator separator, List<Row> rows) {
        boolean whitespace = separator == Separator.SPACES || separator == Separator.TAB;
        long splitRows = rows.stream()
                .filter(row -> row.filled() >= 2 || (!whitespace && row.cells().size() > 2))
                // A tab after a comma or a semicolon is only padding.
                .filter(row -> separator != Separator.TAB
                        || !(row.cell(0).endsWith(",") || row.cell(0).endsWith(";")))
                .count();
        return splitRows > 0 && MAX_ROWS_PER_SPLIT_ROW * splitRows >= rows.size();
    }

    /** Given rows split at spaces: true for "20,5 18,0", and false for "2026-03-14 10:00,20,18". */
    private static boolean commasAreDecimal(List<Row> rows) {
        Predicate<String> fits = cell -> cell.indexOf(',') < 0 || (NumberParser.isNumber(cell) && !cell.endsWith(","));
        return splits(Separator.SPACES, rows)
                && rows.stream().allMatch(row -> row.cells().stream().allMatch(fits));
    }
}
