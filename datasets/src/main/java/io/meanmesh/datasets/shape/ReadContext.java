package io.meanmesh.datasets.shape;

import io.meanmesh.datasets.table.CellKind;
import io.meanmesh.datasets.table.ColumnAssignment;
import io.meanmesh.datasets.table.Row;
import io.meanmesh.datasets.table.StatedUnits;
import io.meanmesh.datasets.table.Table;
import java.util.List;

/**
 * What the readers of every shape of table need.
 *
 * @param quantities the names of the value columns; the empty one if none is named
 * @param owner among several files, this one's name without its dates; else empty
 */
record ReadContext(
        Table table,
        ReadingOptions options,
        ColumnAssignment columns,
        NodeFilter filter,
        List<String> quantities,
        String owner,
        double[] missingNumbers) {
    static ReadContext of(
            Table table, ReadingOptions options, NodeFilter filter, List<String> quantities, String owner) {
        return new ReadContext(
                table,
                options,
                new ColumnAssignment(table, options.columns().ignored(), !owner.isEmpty()),
                filter,
                quantities,
                owner,
                options.table().missing().stream()
                        .mapToDouble(Table::parse)
                        .filter(Double::isFinite)
                        .toArray());
    }

    /**
     * The reading in a cell. It is NaN if there is none, and {@link NodeReadings#FAILED} if the cell reports a
     * failure, is a number of {@code --missing}, or is outside the valid range.
     */
    double reading(Row row, int column) {
        double value = table.number(row, column);
        if (Double.isNaN(value)) {
            return CellKind.isFailure(row.cell(column)) ? NodeReadings.FAILED : value;
        }
        for (double missing : missingNumbers) {
            if (value == missing) {
                return NodeReadings.FAILED;
            }
        }
        return options.validRange().contains(value) ? value : NodeReadings.FAILED;
    }

    /** The same, and adds it and any unit in its cell to what is known of its node. */
    double reading(Row row, int column, NodeReadings node) {
        double value = reading(row, column);
        node.add(value, table.fileName(), row.line());
        if (!node.stateUnit(StatedUnits.inCell(row.cell(column)))) {
            throw table.error(
                    row,
                    column,
                    "is not in " + node.unit() + ", as this node's other readings are. Export it in one unit.");
        }
        return value;
    }
}
