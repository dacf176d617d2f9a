package io.meanmesh.datasets.replay;

import io.meanmesh.datasets.table.Heading;
import io.meanmesh.datasets.table.Kind;
import io.meanmesh.datasets.table.Row;
import io.meanmesh.datasets.table.Table;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The shape with a row for each node: its name, then its readings. A header gives their times. */
final class RowPerNode {
    private final Sheet sheet;
    private final Table table;
    private final int nodeColumn;
    private final List<Integer> ticks;
    private final @Nullable TimeAxis axis;

    RowPerNode(Sheet sheet, int givenNodeColumn) {
        this.sheet = sheet;
        this.table = sheet.table();
        Columns columns = sheet.columns();
        nodeColumn = givenNodeColumn == Columns.NONE ? columns.takeFirst(this::namesNodes) : givenNodeColumn;
        boolean dated = !columns.free(i -> Kind.of(table.name(i)) == Kind.TIME).isEmpty();
        columns.free(i -> dated ? Kind.of(table.name(i)) != Kind.TIME : columns.isText(i) || isCoordinate(i))
                .forEach(columns::setAside);
        ticks = columns.free();
        if (ticks.isEmpty()) {
            throw table.error("no column holds readings. Is --rows-are-nodes right for this file?");
        }
        if (ticks.stream().allMatch(i -> Kind.of(table.name(i)) == (dated ? Kind.TIME : Kind.NUMBER))) {
            Iterator<String> times = ticks.stream().map(table::name).iterator();
            axis = new TimeAxis(
                    table,
                    table.name(0),
                    table.name(ticks.get(0)),
                    dated,
                    () -> times.hasNext() ? times.next() : null,
                    sheet.options().interval());
        } else if (sheet.options().interval() != null) {
            throw table.error("--interval with --rows-are-nodes needs a header of times.");
        } else {
            axis = null;
        }
    }

    private boolean isCoordinate(int column) {
        return Heading.plain(table.name(column)).matches("x|y|z|lat|latitude|lon|lng|longitude");
    }

    private boolean namesNodes(int column) {
        if (sheet.columns().isText(column) || sheet.columns().heading(column) == Heading.NODE) {
            return true;
        }
        if (column > 0) {
            return false;
        }
        if (table.header() != null) {
            return table.name(0).isEmpty()
                    || (Kind.of(table.name(0)) == Kind.TEXT && Kind.of(table.name(1)) != Kind.TEXT);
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

    Contents read() {
        Row header = table.header();
        long[] times = new long[ticks.size()];
        String[] labels = new String[times.length];
        for (int tick = 0; tick < times.length; tick++) {
            int column = ticks.get(tick);
            labels[tick] = header == null ? String.valueOf(tick) : header.cell(column);
            times[tick] = axis == null || header == null ? tick : axis.micros(labels[tick], header, column);
        }
        UnorderedReadings pile = new UnorderedReadings(sheet, axis);
        Map<String, Integer> lines = new LinkedHashMap<>();
        try (Table.Pass rows = table.pass()) {
            for (Row row = rows.next(); row != null; row = rows.next()) {
                int node = lines.size();
                Integer earlier = lines.put(name(row, node), row.line());
                if (earlier != null) {
                    throw table.error(
                            row,
                            nodeColumn,
                            "already has a row, on line " + earlier
                                    + ". If each row is one reading, leave out --rows-are-nodes.");
                }
                for (int tick = 0; tick < times.length; tick++) {
                    pile.add(times[tick], labels[tick], node, sheet.reading(row, ticks.get(tick)), row.line());
                }
            }
        }
        return pile.contents(List.copyOf(lines.keySet()), "");
    }

    private String name(Row row, int node) {
        return nodeColumn == Columns.NONE ? "node" + (node + 1) : table.nodeName(row, nodeColumn);
    }
}
