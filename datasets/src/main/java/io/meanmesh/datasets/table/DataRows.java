package io.meanmesh.datasets.table;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A file's rows of data: those below its header, without repeated headers and without a closing line. */
final class DataRows implements AutoCloseable {
    /** So many rows of words at the very end are taken for a logger's closing lines. */
    private static final int MAX_CLOSING_ROWS = 8;

    private final RowReader reader;
    private final Layout layout;
    private final Deque<Row> ahead = new ArrayDeque<>();

    /**
     * For each column, its place in the present table of an InfluxDB export; empty while that is the header's order.
     */
    private int[] places = {};

    private int closingLine;

    /**
     * Where the data is.
     *
     * @param preamble the rows above the first line, in which files that were joined end to end begin again
     */
    record Layout(@Nullable Row header, List<Row> preamble, int firstLine, List<CellKind> kinds) {}

    DataRows(RowReader reader, Layout layout) {
        this.reader = reader;
        this.layout = layout;
    }

    /** Null at the end. */
    @Nullable
    Row next() {
        Row row = ahead.isEmpty() ? read() : ahead.remove();
        if (row == null || !ahead.isEmpty() || !mayClose(row)) {
            return row;
        }
        for (Row later = read(); later != null; later = read()) {
            ahead.add(later);
            if (!mayClose(later) || ahead.size() >= MAX_CLOSING_ROWS) {
                return row;
            }
        }
        ahead.clear();
        closingLine = row.line();
        return null;
    }

    /** The first of the closing lines that were left out; 0 if there were none. */
    int closingLine() {
        return closingLine;
    }

    private @Nullable Row read() {
        for (Row row = reader.next(); row != null; row = reader.next()) {
            if (row.line() < layout.firstLine() || repeatsPreamble(row)) {
                continue;
            }
            Row header = layout.header();
            if (header != null && isInfluxHeader(header) && isInfluxHeader(row)) {
                places = header.cells().stream().mapToInt(row.cells()::indexOf).toArray();
            } else {
                return places.length == 0 ? row : rearranged(row);
            }
        }
        return null;
    }

    private Row rearranged(Row row) {
        return new Row(
                row.line(),
                IntStream.of(places)
                        .mapToObj(place -> place < 0 ? "" : row.cell(place))
                        .toList());
    }

    private static boolean isInfluxHeader(Row row) {
        return row.cell(1).equals("result") && row.cell(2).equals("table");
    }

    private boolean repeatsPreamble(Row row) {
        for (Row above : layout.preamble()) {
            if (above.cell(0).equals(row.cell(0))
                    && above.withoutEmptyCells()
                            .cells()
                            .equals(row.withoutEmptyCells().cells())) {
                places = new int[0];
                return true;
            }
        }
        return false;
    }

    /** Words where a time should be, or words alone in a table of several columns. */
    private boolean mayClose(Row row) {
        String first = row.cell(0);
        List<CellKind> kinds = layout.kinds();
        if (first.isEmpty()
                || (Character.isDigit(first.charAt(0)) && row.filled() > 1)
                || kinds.size() < 2
                || CellKind.of(first) != CellKind.TEXT
                || !first.matches(".*\\p{L}{2}.*")) {
            return false;
        }
        return kinds.get(0) == CellKind.TIME || (row.filled() == 1 && kinds.get(0) == CellKind.NUMBER);
    }

    @Override
    public void close() {
        reader.close();
    }
}
