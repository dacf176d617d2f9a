package io.meanmesh.datasets.replay;

import io.meanmesh.datasets.table.CellKind;
import io.meanmesh.datasets.table.Heading;
import io.meanmesh.datasets.table.Names;
import io.meanmesh.datasets.table.Row;
import io.meanmesh.datasets.table.Table;
import io.meanmesh.datasets.table.Timestamp;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads a table with a row for each reading: a node, a value and usually a time. The rows may be in any order. */
final class RowPerReadingReader {
    /**
     * The share of all pairs of node and time that must have a row, without {@code --interval} or a hold. Nodes that
     * share their times fill all of them and two that do not fill half, so this is a little above half.
     */
    private static final double MIN_FILL_RATIO = 0.6;

    private final ReadContext context;
    private final Table table;
    private final int nodeColumn;

    /** One for each quantity. */
    private final List<Integer> valueColumns;
    /** Columns that may say what was measured. Each must stay the same for a node, or its rows mix quantities. */
    private final List<Integer> quantityColumns;

    private final Map<String, Node> nodes = new LinkedHashMap<>();

    /** What has been read so far for one node. */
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
    static int guessNodeColumn(ReadContext context, boolean valueIsGiven) {
        ColumnAssignment columns = context.columns();
        Table table = context.table();
        int numeric = columns.unassigned(i -> table.kind(i) == CellKind.NUMBER && columns.heading(i) != Heading.NODE)
                .size();
        boolean oneValue = valueIsGiven
                || numeric == 1
                || !columns.unassigned(i -> columns.heading(i) == Heading.VALUE).isEmpty();
        List<Integer> named = columns.unassigned(i -> columns.heading(i) == Heading.NODE);
        List<Integer> candidates = named.isEmpty()
                ? columns.unassigned(i -> columns.isText(i) && columns.heading(i) == Heading.OTHER)
                : named;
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
        return oneValue || (varies && !named.isEmpty())
                ? columns.takeFirst(candidates::contains)
                : ColumnAssignment.NONE;
    }

    RowPerReadingReader(ReadContext context, int nodeColumn, List<Integer> givenValueColumns) {
        this.context = context;
        this.table = context.table();
        this.nodeColumn = nodeColumn;
        ColumnAssignment columns = context.columns();
        valueColumns = givenValueColumns.isEmpty() ? List.of(guessValueColumn(columns)) : givenValueColumns;
        quantityColumns = columns.unassigned(i ->
                columns.heading(i) == Heading.QUANTITY || (columns.heading(i) != Heading.REMARK && columns.isText(i)));
        columns.unassigned().forEach(columns::markUnused);
    }

    private int guessValueColumn(ColumnAssignment columns) {
        List<Integer> candidates = columns.unassigned(i -> columns.heading(i) == Heading.VALUE && !columns.isText(i));
        if (candidates.isEmpty()) {
            candidates = columns.unassigned(i -> table.kind(i) == CellKind.NUMBER);
        }
        if (candidates.isEmpty()) {
            candidates = columns.unassigned();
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

    ValidatedReadings read(List<Integer> timeColumns, @Nullable TimeAxis axis) {
        UnorderedReadings unordered = new UnorderedReadings(context, axis);
        double[] values = new double[valueColumns.size()];
        try (Table.Pass rows = table.pass()) {
            for (Row row = rows.next(); row != null; row = rows.next()) {
                for (int quantity = 0; quantity < values.length; quantity++) {
                    values[quantity] = context.reading(row, valueColumns.get(quantity));
                }
                if (row.cell(nodeColumn).isEmpty() && Arrays.stream(values).noneMatch(Double::isFinite)) {
                    continue;
                }
                Node node = node(row);
                String text = axis == null ? Long.toString(node.rows) : TimeAxis.text(row, timeColumns);
                long micros = node.rows;
                if (axis != null) {
                    micros = axis.micros(text, row, timeColumns.get(0));
                    if (axis.isTimeOfDay() && node.lastMicros - micros > Timestamp.MICROS_PER_DAY / 2) {
                        throw table.error(row, timeColumns.get(0), "may be on the next day. Add the dates.");
                    }
                    node.lastMicros = micros;
                }
                for (int quantity = 0; quantity < values.length; quantity++) {
                    unordered.add(micros, text, node.index * values.length + quantity, values[quantity], row.line());
                }
                node.rows++;
            }
        }
        checkAligned(unordered, axis);
        return unordered.validate(
                List.copyOf(nodes.keySet()),
                valueColumns.stream()
                        .map(column -> Heading.unit(table.name(column)))
                        .toList());
    }

    private Node node(Row row) {
        String name = Names.normalize(row.cell(nodeColumn));
        if (name.isEmpty()) {
            throw table.error(
                    row, valueColumns.get(0), "belongs to no node: " + table.describe(nodeColumn) + " is empty.");
        }
        Node node = nodes.computeIfAbsent(name, unused -> new Node(nodes.size(), row));
        for (int column : quantityColumns) {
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
                                + context.columns().label(column) + ".");
            }
        }
        return node;
    }

    private void checkAligned(UnorderedReadings unordered, @Nullable TimeAxis axis) {
        long gridSize = (long) unordered.distinctTimes() * nodes.size() * valueColumns.size();
        if (axis == null && unordered.size() < gridSize) {
            throw table.error("the nodes have different numbers of rows, and no time says which belong together."
                    + " Give --time-column.");
        }
        if (axis != null
                && !axis.isBinned()
                && !context.options().hold()
                && unordered.size() < MIN_FILL_RATIO * gridSize) {
            throw table.error("the nodes' readings are at different times. "
                    + (axis.isCounter()
                            ? "Choose a --time-column that they share."
                            : "Give --interval, such as --interval 1m, to put them into common bins.")
                    + " If a row is written only when a reading changes, give --fill hold.");
        }
    }
}
