package io.meanmesh.datasets.replay;

import io.meanmesh.datasets.table.CellKind;
import io.meanmesh.datasets.table.Heading;
import io.meanmesh.datasets.table.Names;
import io.meanmesh.datasets.table.Row;
import io.meanmesh.datasets.table.Table;
import io.meanmesh.datasets.table.Timestamp;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads a table with a column for each node. It is streamed from the file if its rows are in order of time, and sorted
 * first if they are not.
 */
final class ColumnPerNodeReader {
    /**
     * With a header, a column of node IDs is suspected only if at least one row in this many repeats the time before
     * it. Two nodes that take turns repeat it in one row of two; a logger's odd duplicate is far rarer.
     */
    private static final int MAX_ROWS_PER_REPEAT = 4;

    private final ReadContext context;
    private final Table table;
    private final ColumnAssignment columns;
    private final List<Integer> timeColumns;
    private final @Nullable TimeAxis axis;
    /** By unused column, the text that every row must have there, unless its cell is missing. */
    private final Map<Integer, String> constants = new HashMap<>();

    private final int[] nodeColumns;

    ColumnPerNodeReader(ReadContext context, List<Integer> timeColumns, @Nullable TimeAxis axis) {
        this.context = context;
        this.table = context.table();
        this.columns = context.columns();
        this.timeColumns = timeColumns;
        this.axis = axis;
        markNonReadingsUnused();
        nodeColumns = columns.unassigned().stream().mapToInt(column -> column).toArray();
        if (nodeColumns.length == 0) {
            throw table.error(
                    "no column holds readings. These were set aside: " + String.join(", ", columns.unused()) + ".");
        }
    }

    /**
     * Marks remarks, totals, text and unnamed columns as unused. Text that changes may name nodes, so the last two must
     * stay constant.
     */
    private void markNonReadingsUnused() {
        for (int column : columns.unassigned()) {
            Heading heading = columns.heading(column);
            boolean unnamed = table.header() != null && table.name(column).isEmpty();
            if (heading == Heading.REMARK
                    || (heading == Heading.AGGREGATE && columns.unassigned().size() > 1)) {
                columns.markUnused(column);
            } else if (columns.isText(column) || heading == Heading.NODE || unnamed) {
                columns.markUnused(column);
                constants.put(column, unnamed && !columns.isText(column) ? "" : firstCell(column));
            }
        }
    }

    private String firstCell(int column) {
        return table.sample().stream()
                .map(row -> row.cell(column))
                .filter(cell -> !CellKind.isMissing(cell))
                .findFirst()
                .orElse("");
    }

    ValidatedReadings read() {
        List<String> names = names();
        List<String> units = IntStream.of(nodeColumns)
                .mapToObj(i -> Heading.unit(table.name(i)))
                .distinct()
                .toList();
        String unit = units.size() == 1 ? units.get(0) : "";
        if (axis != null && axis.isBinned()) {
            axis.requireUnambiguous();
        }
        StreamingCursor pass = new StreamingCursor();
        RecordingStats stats = RecordingStats.of(pass, nodeColumns.length);
        if (pass.outOfOrder || pass.rows.repeats > 0) {
            checkNoNodeIdColumn(pass.rows);
        }
        return pass.outOfOrder
                ? collectUnordered().validate(names, List.of(unit))
                : new ValidatedReadings(names, List.of(unit), StreamingCursor::new, stats);
    }

    private List<String> names() {
        Set<String> names = new LinkedHashSet<>();
        Row header = table.header();
        for (int column : nodeColumns) {
            if (header == null) {
                names.add("node" + (names.size() + 1));
            } else if (!names.add(Names.normalize(table.name(column)))) {
                throw table.error(
                        header,
                        "two columns are named \"" + table.name(column)
                                + "\". Rename one, or leave it out with --ignore-columns " + (column + 1) + ".");
            }
        }
        Row first = table.sample().get(0);
        if (header == null
                && table.sample().size() > 1
                && isColumnNumbers(first)
                && !hasOnlyIntegers(table.sample().get(1))) {
            throw table.error(
                    first,
                    "this row may be readings, or a header of numbers."
                            + " Start the file with a header of names, such as node1,node2.");
        }
        return List.copyOf(names);
    }

    private boolean isColumnNumbers(Row row) {
        return table.width() > 1
                && IntStream.of(0, 1)
                        .anyMatch(start -> IntStream.range(0, table.width())
                                .allMatch(i -> row.cell(i).equals(String.valueOf(start + i))));
    }

    private static boolean hasOnlyIntegers(Row row) {
        return row.cells().stream().allMatch(cell -> cell.matches("-?\\d*"));
    }

    /**
     * Refuses a table that may really have a row for each reading: its times repeat or go back, and a column of whole
     * numbers could be the nodes' IDs.
     */
    private void checkNoNodeIdColumn(TimedRows rows) {
        if (nodeColumns.length < 2 || (table.header() != null && MAX_ROWS_PER_REPEAT * rows.repeats < rows.count)) {
            return;
        }
        List<Integer> integerColumns = new ArrayList<>();
        for (int column : nodeColumns) {
            if (table.sample().stream().allMatch(row -> row.cell(column).matches("\\d+"))) {
                integerColumns.add(column);
            }
        }
        if (!integerColumns.isEmpty()) {
            throw table.error(
                    "the times repeat or go back, and a column of whole numbers (" + columns.list(integerColumns)
                            + ") may number the nodes. If each row is one reading, give --node-column and"
                            + " --value-column. If not, give the file a header and a different time in each row.");
        }
    }

    private UnorderedReadings collectUnordered() {
        UnorderedReadings unordered = new UnorderedReadings(context, axis);
        try (TimedRows rows = new TimedRows()) {
            for (Row row = rows.next(); row != null; row = rows.next()) {
                for (int node = 0; node < nodeColumns.length; node++) {
                    unordered.add(rows.micros, rows.label, node, context.reading(row, nodeColumns[node]), row.line());
                }
            }
        }
        return unordered;
    }

    /** The rows in file order, with their times. */
    private final class TimedRows implements AutoCloseable {
        private final Table.Pass pass = table.pass();
        /** How many rows have been returned. */
        private long count;
        /** How many of them had the same time as the row before. */
        private long repeats;
        /** Added to times without a date: a day's microseconds for each midnight passed. */
        private long dayOffset;

        // The time of the last row returned.
        private long micros;
        private long key;
        private String label = "";

        @Nullable
        Row next() {
            Row row = pass.next();
            while (row != null && axis != null && isOnlyRemark(row)) {
                row = pass.next();
            }
            if (row == null) {
                return null;
            }
            checkConstants(row);
            if (axis == null) {
                micros = count;
                key = count;
                label = Long.toString(count);
            } else {
                label = TimeAxis.text(row, timeColumns);
                long rowMicros = dayOffset + axis.micros(label, row, timeColumns.get(0));
                // A time of day that goes back by over 12 hours has passed midnight.
                if (axis.isTimeOfDay() && count > 0 && micros - rowMicros > Timestamp.MICROS_PER_DAY / 2) {
                    dayOffset += Timestamp.MICROS_PER_DAY;
                    rowMicros += Timestamp.MICROS_PER_DAY;
                }
                repeats += count > 0 && rowMicros == micros ? 1 : 0;
                micros = rowMicros;
                key = axis.key(rowMicros);
            }
            count++;
            return row;
        }

        private boolean isOnlyRemark(Row row) {
            return row.cell(timeColumns.get(0)).isEmpty()
                    && IntStream.of(nodeColumns).allMatch(i -> row.cell(i).isEmpty());
        }

        private void checkConstants(Row row) {
            constants.forEach((column, constant) -> {
                if (!row.cell(column).equals(constant) && !CellKind.isMissing(row.cell(column))) {
                    String name = columns.label(column);
                    throw table.error(
                            row,
                            column,
                            constant.isEmpty()
                                    ? "is in a column without a name. Name it, or give --ignore-columns " + name + "."
                                    : "differs from \"" + constant
                                            + "\" above, in a column that holds no readings. If it names"
                                            + " nodes, give --node-column " + name
                                            + " or --rows-are-nodes; if not, give"
                                            + " --ignore-columns " + name + ".");
                }
            });
        }

        @Override
        public void close() {
            pass.close();
        }
    }

    /** Reads ticks straight from the file. It stops early, and sets {@code outOfOrder}, at a row out of order. */
    private final class StreamingCursor implements TickCursor {
        private final TimedRows rows = new TimedRows();
        private final TickAccumulator accumulator =
                new TickAccumulator(nodeColumns.length, context.options().hold());
        /** The first row that is not yet part of a tick; null at the end. {@code rows} holds its time. */
        private @Nullable Row nextRow;

        private boolean outOfOrder;
        private long firstKey;
        private long key;
        private String label = "";

        @Override
        public boolean next(double[] readings) {
            boolean first = rows.count == 0;
            Row row = first ? rows.next() : nextRow;
            outOfOrder = !first && row != null && rows.key <= key;
            if (row == null || outOfOrder) {
                return false;
            }
            boolean binned = axis != null && axis.isBinned();
            firstKey = first ? rows.key : firstKey;
            if (axis != null && binned) {
                axis.checkSpan(firstKey, rows.key, rows.count, row.line());
            }
            key = binned && !first ? key + 1 : rows.key;
            label = rows.label;
            for (boolean more = true; more && row != null && rows.key == key; more = binned) {
                for (int node = 0; node < nodeColumns.length; node++) {
                    accumulator.add(node, context.reading(row, nodeColumns[node]), rows.micros);
                }
                row = rows.next();
            }
            nextRow = row;
            accumulator.drainTo(readings);
            return true;
        }

        @Override
        public long key() {
            return key;
        }

        @Override
        public long heldCount() {
            return accumulator.heldCount();
        }

        @Override
        public String label() {
            return axis != null && axis.isBinned() ? axis.binLabel(key) : label;
        }

        @Override
        public void close() {
            rows.close();
        }
    }
}
