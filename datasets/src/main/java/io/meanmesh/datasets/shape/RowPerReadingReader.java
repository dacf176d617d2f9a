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
import java.util.Comparator;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Reads a table with a row for each reading: a node, a value and usually a time. The rows may be in any order. Among
 * several files, one with no column of nodes is a node itself.
 */
final class RowPerReadingReader implements ShapeReader {

    private final ReadContext context;
    private final Table table;
    private final TableSurvey survey;
    private final int nodeColumn;

    /** One for each quantity; {@link ColumnAssignment#NONE} for one that this file lacks. */
    private final List<Integer> valueColumns;
    /** Columns that may say what was measured. One that proves to be a node's state is removed. */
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
        final TimeAxis.@Nullable Series times;
        long rows;
        long lastMicros;

        Node(int index, Row firstRow, @Nullable TimeAxis axis) {
            times = axis == null ? null : axis.new Series();
            this.index = index;
            this.firstRow = firstRow;
        }
    }

    RowPerReadingReader(
            ReadContext context,
            TableSurvey survey,
            int nodeColumn,
            List<Integer> givenValueColumns,
            List<Integer> timeColumns,
            @Nullable TimeAxis axis) {
        this.timeColumns = timeColumns;
        this.axis = axis;
        this.context = context;
        this.table = context.table();
        this.nodeColumn = nodeColumn;
        this.survey = survey;
        ColumnAssignment columns = context.columns();
        valueColumns = givenValueColumns.isEmpty() ? List.of(guessValueColumn(columns)) : givenValueColumns;
        quantityColumns = new ArrayList<>(columns.unassigned(i ->
                columns.heading(i) == Heading.QUANTITY || (columns.heading(i) != Heading.REMARK && columns.isText(i))));
        unitColumns = columns.unassigned(i -> Heading.toWords(table.name(i)).matches("units?|unit of measurement"));
        columns.unassigned().forEach(column -> columns.markUnused(column, "not the node, the time or the value"));
    }

    private int guessValueColumn(ColumnAssignment columns) {
        List<Integer> candidates = columns.unassigned(i -> columns.heading(i) == Heading.VALUE && !columns.isText(i));
        if (candidates.isEmpty()) {
            new CodeColumns(context, survey).setAside(Set.of());
            candidates = columns.unassigned(i -> columns.isNumeric(i) && columns.heading(i) != Heading.NODE).stream()
                    .sorted(Comparator.comparing(i -> !columns.hasFractions(i)))
                    .toList();
        }
        if (candidates.isEmpty()) {
            candidates = columns.unassigned();
        }
        if (candidates.size() != 1) {
            throw table.error(table.describe(nodeColumn) + " names the nodes, but "
                    + (candidates.isEmpty()
                            ? "no column is left for the readings. Give --value-column"
                            : "several columns may hold the readings: " + columns.list(candidates)
                                    + ". Choose one, as with --value-column "
                                    + Names.quoteForShell(columns.label(candidates.get(0))))
                    + ". If each row holds all of a node's readings, give --rows-are-nodes.");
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
        return (nameless || table.isKeyed())
                && valueColumns.stream()
                        .allMatch(column -> column == ColumnAssignment.NONE
                                || (nameless
                                        ? !Double.isFinite(context.reading(row, column))
                                        : row.cell(column).isEmpty()));
    }

    private void read(Row row, Node node, UnorderedReadings readings) {
        checkOneQuantity(row, node);
        String text = axis == null ? Long.toString(node.rows) : TimeAxis.text(row, timeColumns);
        long micros = node.times == null ? node.rows : node.times.next(text, row, timeColumns.get(0));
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
        return nodes.computeIfAbsent(name, unused -> {
            boolean keptAsFile = labelsFile() && context.filter().keeps(context.owner());
            return new Node(context.filter().keeps(name) || keptAsFile ? register(name, row, readings) : -1, row, axis);
        });
    }

    /** Whether the node's name is just text that is the same throughout one of several files, as a mode may be. */
    private boolean labelsFile() {
        return !context.owner().isEmpty()
                && nodeColumn != ColumnAssignment.NONE
                && context.options().columns().node() == null
                && context.columns().heading(nodeColumn) != Heading.NODE
                && !survey.varies(nodeColumn);
    }

    private int register(String name, Row row, UnorderedReadings readings) {
        int index = nodeColumn == ColumnAssignment.NONE || labelsFile()
                ? readings.file(context.owner(), labelsFile() ? name : "")
                : readings.node(name);
        if (nodeColumn != ColumnAssignment.NONE && !context.owner().isEmpty()) {
            String label = context.columns().label(nodeColumn);
            readings.adviseIfFilesAreSensors(
                    nodes.isEmpty()
                            ? "--ignore-columns " + Names.quoteForShell(label)
                            : "--where "
                                    + Names.quoteForShell(label + "="
                                            + nodes.keySet().iterator().next()));
        }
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

    /** Whether text changes now and then as a node's time goes on, and does not alternate as its quantities would. */
    private boolean isState(int column) {
        if (axis == null || context.columns().heading(column) == Heading.QUANTITY) {
            return false;
        }
        RowGroups groups = new RowGroups(survey, column);
        return nodeColumn == ColumnAssignment.NONE
                ? !groups.shareTimes()
                : !groups.alternateWithin(row -> row.cell(nodeColumn));
    }

    private void checkOneQuantity(Row row, Node node) {
        for (Iterator<Integer> each = quantityColumns.iterator(); each.hasNext(); ) {
            int column = each.next();
            String first = node.firstRow.cell(column);
            if (!row.cell(column).equals(first)
                    && !Names.normalize(row.cell(column)).equalsIgnoreCase(Names.normalize(first))
                    && !CellKind.isMissing(first)
                    && !CellKind.isMissing(row.cell(column))) {
                if (isState(column)) {
                    each.remove();
                    continue;
                }
                String label = context.columns().label(column);
                throw table.error(
                        row,
                        column,
                        "differs from this node's \"" + first + "\" on line " + node.firstRow.line()
                                + ", so the rows may mix quantities. Keep one, as with --where "
                                + (context.columns().heading(column) == Heading.QUANTITY
                                        ? Names.quoteForShell(label + "=" + row.cell(column))
                                        : Names.quoteForShell(label + "=" + first)
                                                + ", or if they belong together give --ignore-columns "
                                                + Names.quoteForShell(label))
                                + ".");
            }
        }
    }
}
