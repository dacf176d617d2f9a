package io.meanmesh.datasets.replay;

import io.meanmesh.datasets.table.Heading;
import io.meanmesh.datasets.table.Kind;
import io.meanmesh.datasets.table.Names;
import io.meanmesh.datasets.table.Row;
import io.meanmesh.datasets.table.Stamp;
import io.meanmesh.datasets.table.Table;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The shape with a row for each reading: a node, a value and, as a rule, a time. The rows may be in any order. */
final class RowPerReading {
    /** Nodes that share their times fill all of the grid; two that do not, fill half. */
    private static final double LEAST_FILL = 0.6;

    private final Sheet sheet;
    private final Table table;
    private final int nodeColumn;
    private final int valueColumn;
    private final List<Integer> quantities;
    private final Map<String, Node> nodes = new LinkedHashMap<>();

    private static final class Node {
        final int index;
        final Row firstRow;
        long rows;
        long lastMicros;

        Node(int index, Row firstRow) {
            this.index = index;
            this.firstRow = firstRow;
        }
    }

    /** Takes the column that names the nodes, if the table has this shape. */
    static int guessNodeColumn(Sheet sheet, boolean valueIsGiven) {
        Columns columns = sheet.columns();
        Table table = sheet.table();
        int numeric = columns.free(i -> table.kind(i) == Kind.NUMBER && columns.heading(i) != Heading.NODE)
                .size();
        boolean oneValue = valueIsGiven
                || numeric == 1
                || !columns.free(i -> columns.heading(i) == Heading.VALUE).isEmpty();
        List<Integer> named = columns.free(i -> columns.heading(i) == Heading.NODE);
        List<Integer> candidates =
                named.isEmpty() ? columns.free(i -> columns.isText(i) && columns.heading(i) == Heading.OTHER) : named;
        if (candidates.size() > 1 && oneValue) {
            throw table.error("several columns may name the nodes: " + columns.list(candidates)
                    + ". Choose one with --node-column.");
        }
        boolean varies = candidates.size() == 1
                && table.sample().stream()
                                .map(row -> row.cell(candidates.get(0)))
                                .distinct()
                                .count()
                        > 1;
        return oneValue || (varies && !named.isEmpty()) ? columns.takeFirst(candidates::contains) : Columns.NONE;
    }

    RowPerReading(Sheet sheet, int nodeColumn, int givenValueColumn) {
        this.sheet = sheet;
        this.table = sheet.table();
        this.nodeColumn = nodeColumn;
        Columns columns = sheet.columns();
        valueColumn = givenValueColumn == Columns.NONE ? guessValueColumn(columns) : givenValueColumn;
        quantities = columns.free(i ->
                columns.heading(i) == Heading.QUANTITY || (columns.heading(i) != Heading.REMARK && columns.isText(i)));
        columns.free().forEach(columns::setAside);
    }

    private int guessValueColumn(Columns columns) {
        List<Integer> candidates = columns.free(i -> columns.heading(i) == Heading.VALUE && !columns.isText(i));
        if (candidates.isEmpty()) {
            candidates = columns.free(i -> table.kind(i) == Kind.NUMBER);
        }
        if (candidates.isEmpty()) {
            candidates = columns.free();
        }
        if (candidates.size() != 1) {
            throw table.error(table.describe(nodeColumn) + " names the nodes, but "
                    + (candidates.isEmpty()
                            ? "no column is left for the readings"
                            : "several columns may hold the readings: " + columns.list(candidates))
                    + ". Choose one with --value-column or, if each row holds all of a node's readings, give"
                    + " --rows-are-nodes.");
        }
        return columns.takeFirst(candidates::contains);
    }

    Contents read(List<Integer> time, @Nullable TimeAxis axis) {
        UnorderedReadings pile = new UnorderedReadings(sheet, axis);
        try (Table.Pass rows = table.pass()) {
            for (Row row = rows.next(); row != null; row = rows.next()) {
                double value = sheet.reading(row, valueColumn);
                if (row.cell(nodeColumn).isEmpty() && !Double.isFinite(value)) {
                    continue;
                }
                Node node = node(row);
                if (axis == null) {
                    pile.add(node.rows, Long.toString(node.rows), node.index, value, row.line());
                } else {
                    String text = TimeAxis.text(row, time);
                    long micros = axis.micros(text, row, time.get(0));
                    if (axis.isTimeOfDay() && node.lastMicros - micros > Stamp.DAY / 2) {
                        throw table.error(row, time.get(0), "may be on the next day. Add the dates.");
                    }
                    node.lastMicros = micros;
                    pile.add(micros, text, node.index, value, row.line());
                }
                node.rows++;
            }
        }
        checkAligned(pile, axis);
        return pile.contents(List.copyOf(nodes.keySet()), Heading.unit(table.name(valueColumn)));
    }

    private Node node(Row row) {
        String name = Names.normalize(row.cell(nodeColumn));
        if (name.isEmpty()) {
            throw table.error(row, valueColumn, "belongs to no node: " + table.describe(nodeColumn) + " is empty.");
        }
        Node node = nodes.computeIfAbsent(name, unused -> new Node(nodes.size(), row));
        for (int column : quantities) {
            String first = node.firstRow.cell(column);
            if (!row.cell(column).equals(first)
                    && !first.isEmpty()
                    && !row.cell(column).isEmpty()) {
                throw table.error(
                        row,
                        column,
                        "differs from this node's \"" + first + "\" on line "
                                + node.firstRow.line()
                                + ", so the rows may mix quantities. Keep the rows of one or, if they"
                                + " belong together, give --ignore-columns "
                                + sheet.columns().label(column) + ".");
            }
        }
        return node;
    }

    private void checkAligned(UnorderedReadings pile, @Nullable TimeAxis axis) {
        long grid = (long) pile.times() * nodes.size();
        if (axis == null && pile.size() < grid) {
            throw table.error("the nodes have different numbers of rows, and no time says which belong together."
                    + " Give --time-column.");
        }
        if (axis != null && !axis.isBinned() && !sheet.options().hold() && pile.size() < LEAST_FILL * grid) {
            throw table.error("the nodes' readings are at different times. "
                    + (axis.isCounter()
                            ? "Choose a --time-column that they share."
                            : "Give --interval, such as --interval 1m, to put them into common bins.")
                    + " If a row is written only when a reading changes, give --fill hold.");
        }
    }
}
