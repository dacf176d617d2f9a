package io.meanmesh.datasets.replay;

import io.meanmesh.datasets.table.Kind;
import io.meanmesh.datasets.table.Row;
import io.meanmesh.datasets.table.Table;

/** A table of readings, with what the user said about it and the roles that its columns have so far. */
record Sheet(Table table, ReadingOptions options, Columns columns, Spill spill) {
    /** The reading in a cell; NaN if there is none, and {@link Bin#FAILED} if it shows that the sensor has failed. */
    double reading(Row row, int column) {
        double value = table.number(row, column);
        if (Double.isNaN(value)) {
            return Kind.isFailure(row.cell(column)) ? Bin.FAILED : value;
        }
        return value >= options.validLow() && value <= options.validHigh() ? value : Bin.FAILED;
    }
}
