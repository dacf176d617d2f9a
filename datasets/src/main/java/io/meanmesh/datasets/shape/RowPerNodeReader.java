package io.meanmesh.datasets.shape;

import io.meanmesh.datasets.table.CellKind;
import io.meanmesh.datasets.table.ColumnAssignment;
import io.meanmesh.datasets.table.Heading;
import io.meanmesh.datasets.table.Row;
import io.meanmesh.datasets.table.Table;
import io.meanmesh.datasets.time.TimeAxis;
import io.meanmesh.datasets.time.TimeOptions;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads a table with a row for each node: its name, then its readings. A header may give their times. */
final class RowPerNodeReader implements ShapeReader {
    private final ReadContext context;
    private final Table table;
    private final int nodeColumn;
    private final List<Integer> tickColumns;
    private final @Nullable TimeAxis axis;

    RowPerNodeReader(ReadContext context, int givenNodeColumn, TimeOptions timeOptions) {
        this.context = context;
        this.table = context.table();
        ColumnAssignment columns = context.columns();
        nodeColumn = givenNodeColumn == ColumnAssignment.NONE ? columns.takeFirst(this::namesNodes) : givenNodeColumn;
        boolean hasTimestamps = !columns.unassigned(i -> CellKind.of(table.name(i)) == CellKind.TIME)
                .isEmpty();
        columns.unassigned(i -> hasTimestamps
                        ? CellKind.of(table.name(i)) != CellKind.TIME
                        : columns.isText(i) || isCoordinate(i))
                .forEach(column -> columns.markUnused(column, "not a time"));
        tickColumns = columns.unassigned();
        if (tickColumns.isEmpty()) {
            throw table.error("no column holds readings. Is --rows-are-nodes right for this file?");
        }
        if (tickColumns.stream()
                .allMatch(i -> CellKind.of(table.name(i)) == (hasTimestamps ? CellKind.TIME : CellKind.NUMBER))) {
            Iterator<String> times = tickColumns.stream().map(table::name).iterator();
            axis = new TimeAxis(
                    table,
                    table.name(0),
                    table.name(tickColumns.get(0)),
                    hasTimestamps,
                    () -> times.hasNext() ? times.next() : null,
                    timeOptions);
        } else if (context.options().times().interval() != null) {
            throw table.error("--interval with --rows-are-nodes needs a header of times.");
        } else {
            axis = null;
        }
    }

    private boolean isCoordinate(int column) {
        return Heading.toWords(table.name(column)).matches("x|y|z|lat|latitude|lon|lng|longitude");
    }

    private boolean namesNodes(int column) {
        if (context.columns().isText(column) || context.columns().heading(column) == Heading.NODE) {
            return true;
        }
        if (column > 0) {
            return false;
        }
        if (table.header() != null) {
            return table.name(0).isEmpty()
                    || (CellKind.of(table.name(0)) == CellKind.TEXT && CellKind.of(table.name(1)) != CellKind.TEXT);
        }
        List<Row> sample = table.sample();
        if (sample.size() > 1
                && sample.stream().allMatch(row -> row.cell(0).matches("\\d+"))
                && sample.stream().map(row -> row.cell(0)).distinct().count() == sample.size()
                && sample.stream().allMatch(row -> row.cell(1).matches(".*\\d[.,]\\d.*"))) {
            throw table.error(
                    sample.get(0),
                    0,
                    "may be a node's number or a reading." + " Give --node-column 1, or start each row with a name.");
        }
        return false;
    }

    @Nullable
    TimeAxis axis() {
        return axis;
    }

    @Override
    public void readInto(UnorderedReadings readings) {
        Row header = table.header();
        long[] times = new long[tickColumns.size()];
        String[] labels = new String[times.length];
        TimeAxis.Series series = axis == null ? null : axis.new Series();
        for (int tick = 0; tick < times.length; tick++) {
            int column = tickColumns.get(tick);
            labels[tick] = header == null ? String.valueOf(tick) : header.cell(column);
            times[tick] = series == null || header == null ? tick : series.next(labels[tick], header, column);
        }

        Map<String, Integer> lineByName = new LinkedHashMap<>();
        try (Table.Pass rows = table.pass()) {
            for (Row row = rows.next(); row != null; row = rows.next()) {
                String name = nodeName(row, lineByName.size());
                Integer earlier = lineByName.put(name, row.line());
                if (earlier != null) {
                    throw table.error(
                            row,
                            nodeColumn,
                            "already has a row, on line " + earlier
                                    + ". If each row is one reading, leave out --rows-are-nodes.");
                }
                if (context.filter().keeps(name)) {
                    int node = readings.node(name);
                    for (int tick = 0; tick < times.length; tick++) {
                        readings.add(
                                times[tick],
                                labels[tick],
                                node,
                                context.reading(row, tickColumns.get(tick), readings.of(node)),
                                row.line());
                    }
                }
            }
        }
    }

    private String nodeName(Row row, int node) {
        return nodeColumn == ColumnAssignment.NONE ? "node" + (node + 1) : table.nodeName(row, nodeColumn);
    }
}
