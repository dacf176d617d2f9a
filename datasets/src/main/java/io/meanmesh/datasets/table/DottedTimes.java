package io.meanmesh.datasets.table;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Times of day such as 09.30.00, which can look like dates or numbers. */
final class DottedTimes {
    private static final String TIME = "([01]?\\d|2[0-4])\\.[0-5]\\d";

    private DottedTimes() {}

    /** The columns that hold them. */
    static int[] columns(List<Row> sample, int width, IntFunction<String> names) {
        IntPredicate isDate = i -> sample.stream().allMatch(row -> Timestamp.isTimestamp(row.cell(i)));
        return IntStream.range(0, width)
                .filter(column -> {
                    boolean besideDate = Heading.of(names.apply(column)) == Heading.TIME
                            && !Heading.toWords(names.apply(column)).matches(".*(dat|fecha).*")
                            && IntStream.range(0, width).anyMatch(other -> other != column && isDate.test(other));
                    String form = TIME + (besideDate ? "(\\.[0-5]\\d)?" : "\\.[0-5]\\d");
                    return sample.stream().allMatch(row -> row.cell(column).matches(form))
                            && (besideDate || !isDate.test(column));
                })
                .toArray();
    }

    static Row withColons(Row row, int[] columns) {
        if (columns.length == 0) {
            return row;
        }
        List<String> cells = new ArrayList<>(row.cells());
        IntStream.of(columns)
                .filter(column -> column < cells.size())
                .forEach(column -> cells.set(column, cells.get(column).replace('.', ':')));
        return new Row(row.line(), cells);
    }
}
