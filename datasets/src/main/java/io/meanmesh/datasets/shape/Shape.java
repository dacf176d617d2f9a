package io.meanmesh.datasets.shape;

import io.meanmesh.datasets.table.ColumnAssignment;
import io.meanmesh.datasets.table.Names;
import io.meanmesh.datasets.table.NoReadingsException;
import io.meanmesh.datasets.table.Table;
import io.meanmesh.datasets.time.TimeAxis;
import io.meanmesh.datasets.time.TimeColumnDetector;
import io.meanmesh.datasets.time.TimeOptions;
import io.meanmesh.hal.device.QuantityNames;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a table is read.
 *
 * @param axis null if the table has no times
 * @param timeColumns the labels of the columns that the time is taken from
 */
record Shape(
        ReadContext context, ShapeReader reader, @Nullable TimeAxis axis, List<String> timeColumns) {
    /** Works out a table's shape and its time. */
    static Shape detect(ReadContext context, TimeOptions timeOptions) {
        Table table = context.table();
        ReadingOptions options = context.options();
        ColumnAssignment columns = context.columns();
        int node = columns.take("--node-column", options.columns().node());
        List<Integer> values = takeValueColumns(context);
        if (options.columns().rowsAreNodes()) {
            RowPerNodeReader reader = new RowPerNodeReader(context, node, timeOptions);
            return new Shape(context, reader, reader.axis(), List.of());
        }
        List<Integer> timeColumns = new TimeColumnDetector(table, columns, context.filter()::names)
                .take(
                        columns.take("--time-column", options.columns().time()),
                        options.times().interval());
        if (timeColumns.isEmpty() && options.times().interval() != null) {
            throw table.error("--interval needs times, but no column seems to hold any. Give --time-column.");
        }
        TimeAxis axis = timeColumns.isEmpty() ? null : TimeAxis.of(table, timeColumns, timeOptions);
        // Where rows are of several kinds, as a mesh's packets are, only those with a reading tell who the nodes are.
        TableSurvey survey = new TableSurvey(
                table,
                timeColumns,
                axis,
                row -> values.isEmpty()
                        || values.stream()
                                .anyMatch(column -> column != ColumnAssignment.NONE
                                        && !row.cell(column).isEmpty()));
        if (node == ColumnAssignment.NONE) {
            node = new NodeColumn(context, survey, axis, !values.isEmpty()).take();
        }
        if (node == ColumnAssignment.NONE
                && !values.isEmpty()
                && context.owner().isEmpty()) {
            throw table.error((options.columns().value() == null ? "--quantities" : "--value-column")
                    + " is for a file with a row for each reading, but no column seems to name"
                    + " the nodes. Keep the columns that are nodes, as with --columns "
                    + Names.quoteForShell(columns.label(values.get(0))) + ", in its place, or give --node-column.");
        }
        return new Shape(
                context,
                node == ColumnAssignment.NONE && values.isEmpty()
                        ? new ColumnPerNodeReader(context, survey, timeColumns, axis)
                        : new RowPerReadingReader(context, survey, node, values, timeColumns, axis),
                axis,
                timeColumns.stream().map(columns::label).toList());
    }

    private static List<Integer> takeValueColumns(ReadContext context) {
        ColumnAssignment columns = context.columns();
        List<String> quantities = context.quantities();
        String given = context.options().columns().value();
        if (quantities.size() == 1) {
            int column = given != null || quantities.get(0).isEmpty()
                    ? columns.take("--value-column", given)
                    : columns.takeQuantity(quantities.get(0));
            if (column == ColumnAssignment.NONE || (given != null && !given.equalsIgnoreCase(quantities.get(0)))) {
                QuantityNames.checkLabel(quantities.get(0));
            }
            return column == ColumnAssignment.NONE ? List.of() : List.of(column);
        }
        if (given != null || context.options().columns().rowsAreNodes()) {
            throw context.table()
                    .error("several --quantities are read from the columns of their names. Leave out"
                            + " --value-column and --rows-are-nodes.");
        }
        List<Integer> taken = quantities.stream().map(columns::takeQuantity).toList();
        // Among several files, one may lack a quantity.
        if (context.owner().isEmpty()
                ? taken.contains(ColumnAssignment.NONE)
                : taken.stream().allMatch(column -> column == ColumnAssignment.NONE)) {
            throw new NoReadingsException(context.table().fileName() + ": --quantities: there is no column \""
                    + quantities.get(taken.indexOf(ColumnAssignment.NONE))
                    + "\". Several quantities need a row for each reading, with a column for"
                    + " each. The other columns are "
                    + columns.list(columns.unassigned()) + ".");
        }
        return taken;
    }
}
