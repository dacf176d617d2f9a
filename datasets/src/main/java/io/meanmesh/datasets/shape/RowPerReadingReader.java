package io.meanmesh.datasets.shape;

import io.meanmesh.datasets.table.CellKind;
import io.meanmesh.datasets.table.ColumnAssignment;
import io.meanmesh.datasets.table.Heading;
import io.meanmesh.datasets.table.Names;
import io.meanmesh.datasets.table.Row;
import io.meanmesh.datasets.table.Table;
import io.meanmesh.datasets.table.Timestamp;
import io.meanmesh.datasets.time.TimeAxis;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Reads a table with a row for each reading: a node, a value and usually a time. The rows may be in any order. Among
 * several files, one with no column of nodes is a node itself.
 */
final class RowPerReadingReader implements ShapeReader {

    private final ReadContext context;
    private final Table table;
    private final int nodeColumn;

    /** One for each quantity; {@link ColumnAssignment#NONE} for one that this file lacks. */
    private final List<Integer> valueColumns;
    /** Columns that may say what was measured. Each must stay the same for a node, or its rows mix quantities. */
    private final List<Integer> quantityColumns;

    private final List<Integer> timeColumns;
    private final @Nullable TimeAxis axis;

    /** Those that state the unit. */
    private final List<Integer> unitColumns;

    private final Map<String, Node> nodes = new LinkedHashMap<>();

    /** What has been read so far for one node. */
    private static final class Node {
        /** −1 if it is not kept. */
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
        int numeric = columns.unassigned(i -> columns.isNumeric(i) && columns.heading(i) != Heading.NODE)
                .size();
        boolean oneValue = valueIsGiven
                || numeric == 1
                || !columns.unassigned(i -> columns.heading(i) == Heading.VALUE).isEmpty();
        List<Integer> named = columns.unassigned(i -> columns.heading(i) == Heading.NODE);
        List<Integer> candidates = new ArrayList<>(
                named.isEmpty()
                        ? columns.unassigned(i -> columns.isText(i) && columns.heading(i) == Heading.OTHER)
                        : named);
        if (candidates.size() > 1) {
            // A column that --where fixes cannot tell nodes apart, unless no other can.
            candidates.removeIf(column ->
                    candidates.stream().anyMatch(other -> !table.isFiltered(other)) && table.isFiltered(column));
        }
        IntPredicate changes = column ->
                table.sample().stream().map(row -> row.cell(column)).distinct().count() > 1;
        if (candidates.size() > 1 && (oneValue || named.stream().anyMatch(changes::test))) {
            throw table.error("several columns may name the nodes: " + columns.list(candidates)
                    + ". Choose one with --node-column.");
        }
        boolean varies = candidates.size() == 1 && changes.test(candidates.get(0));
        return oneValue || (varies && !named.isEmpty())
                ? columns.takeFirst(candidates::contains)
                : ColumnAssignment.NONE;
    }

    RowPerReadingReader(
            ReadContext context,
            int nodeColumn,
            List<Integer> givenValueColumns,
            List<Integer> timeColumns,
            @Nullable TimeAxis axis) {
        this.timeColumns = timeColumns;
        this.axis = axis;
        this.context = context;
        this.table = context.table();
        this.nodeColumn = nodeColumn;
        ColumnAssignment columns = context.columns();
        valueColumns = givenValueColumns.isEmpty() ? List.of(guessValueColumn(columns)) : givenValueColumns;
        quantityColumns = columns.unassigned(i ->
                columns.heading(i) == Heading.QUANTITY || (columns.heading(i) != Heading.REMARK && columns.isText(i)));
        unitColumns = columns.unassigned(i -> Heading.toWords(table.name(i)).matches("units?|unit of measurement"));
        columns.unassigned().forEach(column -> columns.markUnused(column, "not the node, the time or the value"));
    }

    private int guessValueColumn(ColumnAssignment columns) {
        List<Integer> candidates = columns.unassigned(i -> columns.heading(i) == Heading.VALUE && !columns.isText(i));
        if (candidates.isEmpty()) {
            candidates = columns.unassigned(columns::isNumeric);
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

    @Override
    public void readInto(UnorderedReadings readings) {
        try (Table.Pass rows = table.pass()) {
            for (Row row = rows.next(); row != null; row = rows.next()) {
                Node node = isBlank(row) ? null : node(row, readings);
                if (node != null && node.index >= 0) {
                    read(row, node, readings);
                }
            }
        }
    }

    /** A row with no reading is passed over if it names no node, or is an object that lacks the key. */
    private boolean isBlank(Row row) {
        boolean nameless =
                nodeColumn != ColumnAssignment.NONE && row.cell(nodeColumn).isEmpty();
        return (nameless || table.isJson())
                && valueColumns.stream()
                        .allMatch(column -> column == ColumnAssignment.NONE
                                || (nameless
                                        ? !Double.isFinite(context.reading(row, column))
                                        : row.cell(column).isEmpty()));
    }

    private void read(Row row, Node node, UnorderedReadings readings) {
        checkOneQuantity(row, node);
        String text = axis == null ? Long.toString(node.rows) : TimeAxis.text(row, timeColumns);
        long micros = axis == null ? node.rows : axis.micros(text, row, timeColumns.get(0));
        if (axis != null && axis.isTimeOfDay() && node.lastMicros - micros > Timestamp.MICROS_PER_DAY / 2) {
            throw table.error(row, timeColumns.get(0), "may be on the next day. Add the dates.");
        }
        node.lastMicros = micros;
        node.rows++;
        for (int quantity = 0; quantity < valueColumns.size(); quantity++) {
            int column = valueColumns.get(quantity);
            int index = node.index + quantity;
            readings.add(
                    micros,
                    text,
                    index,
                    column == ColumnAssignment.NONE ? Double.NaN : context.reading(row, column, readings.of(index)),
                    row.line());
        }
    }

    private Node node(Row row, UnorderedReadings readings) {
        String name = nodeColumn == ColumnAssignment.NONE ? context.owner() : Names.normalize(row.cell(nodeColumn));
        if (name.isEmpty()) {
            throw table.error(
                    row,
                    Collections.max(valueColumns),
                    "belongs to no node: " + table.describe(nodeColumn) + " is empty.");
        }
        return nodes.computeIfAbsent(
                name, unused -> new Node(context.filter().keeps(name) ? register(name, row, readings) : -1, row));
    }

    private int register(String name, Row row, UnorderedReadings readings) {
        int index = nodeColumn == ColumnAssignment.NONE ? readings.column(name, "") : readings.node(name);
        for (int quantity = 0; quantity < valueColumns.size(); quantity++) {
            int column = valueColumns.get(quantity);
            String stated = valueColumns.size() == 1 && !unitColumns.isEmpty() ? row.cell(unitColumns.get(0)) : "";
            readings.stateUnit(
                    index + quantity,
                    column == ColumnAssignment.NONE
                            ? ""
                            : !CellKind.isMissing(stated)
                                    ? stated
                                    : table.unit(column).isEmpty()
                                            ? Heading.unit(table.name(column))
                                            : table.unit(column));
        }
        quantityColumns.stream()
                .filter(column ->
                        context.columns().heading(column) == Heading.QUANTITY && !unitColumns.contains(column))
                .forEach(column -> readings.describe(context.columns().label(column), row.cell(column)));
        return index;
    }

    private void checkOneQuantity(Row row, Node node) {
        for (int column : quantityColumns) {
            String first = node.firstRow.cell(column);
            if (!row.cell(column).equals(first)
                    && !Names.normalize(row.cell(column)).equalsIgnoreCase(Names.normalize(first))
                    && !CellKind.isMissing(first)
                    && !CellKind.isMissing(row.cell(column))) {
                String label = context.columns().label(column);
                throw table.error(
                        row,
                        column,
                        "differs from this node's \"" + first + "\" on line "
                                + node.firstRow.line()
                                + ", so the rows may mix quantities. Keep one, as with --where "
                                + Names.quoteForShell(label + "=" + row.cell(column))
                                + (context.columns().heading(column) == Heading.QUANTITY
                                        ? "."
                                        : ", or if they belong together give --ignore-columns "
                                                + Names.quoteForShell(label) + "."));
            }
        }
    }
}
