package io.meanmesh.datasets.replay;

import io.meanmesh.datasets.table.CellKind;
import io.meanmesh.datasets.table.Row;
import io.meanmesh.datasets.table.Table;

/** A table of readings, with what the user said about it and the roles that its columns have so far. */
record ReadContext(Table table, ReadingOptions options, ColumnAssignment columns, SpillFile spillFile) {
    /** The reading in a cell; NaN if there is none, and {@link TickAccumulator#FAILED} if it shows that the sensor has failed. */
    double reading(Row row, int column) {
        double value = table.number(row, column);
        if (Double.isNaN(value)) {
            return CellKind.isFailure(row.cell(column)) ? TickAccumulator.FAILED : value;
        }
        return value >= options.validLow() && value <= options.validHigh() ? value : TickAccumulator.FAILED;
    }
}
