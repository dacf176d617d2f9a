package io.meanmesh.datasets.replay;

import io.meanmesh.datasets.table.CellKind;
import io.meanmesh.datasets.table.Row;
import io.meanmesh.datasets.table.Table;
import java.util.List;

/**
 * What the readers of every shape of table need: the table, the user's options, the columns assigned so far, and a
 * temporary file for sorting.
 */
record ReadContext(
        Table table, ReadingOptions options, ColumnAssignment columns, SpillFile spillFile, List<String> quantities) {
    /**
     * The reading in a cell. It is NaN if there is none, and {@link TickAccumulator#FAILED} if the cell reports a
     * failure or is outside the valid range.
     */
    double reading(Row row, int column) {
        double value = table.number(row, column);
        if (Double.isNaN(value)) {
            return CellKind.isFailure(row.cell(column)) ? TickAccumulator.FAILED : value;
        }
        return value >= options.validLow() && value <= options.validHigh() ? value : TickAccumulator.FAILED;
    }
}
