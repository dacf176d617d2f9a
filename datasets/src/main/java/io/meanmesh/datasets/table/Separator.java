package io.meanmesh.datasets.table;

import java.util.List;
import java.util.function.Predicate;

/** What stands between cells. The order is the order of trust: commas and spaces also occur inside cells. */
enum Separator {
    TAB('\t'),
    SEMICOLON(';'),
    BAR('|'),
    COMMA(','),
    SPACES(' ');

    final char symbol;

    Separator(char symbol) {
        this.symbol = symbol;
    }

    static Separator of(TextFile file) {
        if (file.isWorkbook()) {
            return TAB;
        }
        for (Separator candidate : values()) {
            List<Row> rows = candidate.probe(file);
            if (candidate.splits(rows)) {
                return candidate == COMMA && commasAreDecimal(SPACES.probe(file)) ? SPACES : candidate;
            }
        }
        return COMMA;
    }

    /** The later half of the first rows, which a title does not reach. */
    private List<Row> probe(TextFile file) {
        try (Lines lines = new Lines(file, this)) {
            List<Row> rows = lines.sample();
            return rows.subList(rows.size() / 2, rows.size());
        }
    }

    private boolean splits(List<Row> rows) {
        long split = rows.stream()
                .filter(row -> row.filled() >= 2
                        || (this != SPACES && this != TAB && row.cells().size() > 2))
                .filter(row -> this != TAB
                        || !(row.cell(0).endsWith(",") || row.cell(0).endsWith(";")))
                .count();
        return split > 0 && 3 * split >= rows.size();
    }

    /** Tells "20,5 18,0" from "2026-03-14 10:00,20,18". */
    private static boolean commasAreDecimal(List<Row> rows) {
        Predicate<String> fits = cell -> cell.indexOf(',') < 0 || Numbers.isNumber(cell);
        return SPACES.splits(rows)
                && rows.stream().allMatch(row -> row.cells().stream().allMatch(fits));
    }
}
