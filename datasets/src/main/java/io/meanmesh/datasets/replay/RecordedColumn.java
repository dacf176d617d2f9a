package io.meanmesh.datasets.replay;

import io.meanmesh.datasets.shape.NodeReadings;
import io.meanmesh.datasets.table.Heading;
import io.meanmesh.datasets.table.NoReadingsException;
import io.meanmesh.datasets.table.Row;
import io.meanmesh.datasets.table.SheetChoice;
import io.meanmesh.datasets.table.StatedUnits;
import io.meanmesh.datasets.table.Table;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One column of a file, streamed in the file's own order of rows. The other columns may hold anything. */
public final class RecordedColumn implements AutoCloseable {
    private final Table table;
    private final int column;
    private final long length;
    private final NodeReadings readings = new NodeReadings();
    /** Null until the first read. */
    private Table.@Nullable Pass pass;
    /** The index of the row that {@code pass} returns next. */
    private long nextIndex;

    /**
     * Opens a file, and checks all of the column.
     *
     * @param column a name, or a number from 1
     * @throws io.meanmesh.hal.BadInputException if there is no such file or column, or a cell is no number
     */
    public static RecordedColumn open(Path file, String column) {
        Table table = Table.open(file, SheetChoice.READINGS);
        try {
            return new RecordedColumn(table, table.column("replay", column));
        } catch (NoReadingsException e) {
            table.close();
            throw e.asError();
        } catch (RuntimeException e) {
            table.close();
            throw e;
        }
    }

    private RecordedColumn(Table table, int column) {
        this.table = table;
        this.column = column;
        long rows = 0;
        readings.stateUnit(table.unit(column));
        try (Table.Pass check = table.pass()) {
            for (Row row = check.next(); row != null; row = check.next()) {
                readings.add(table.number(row, column), table.fileName(), row.line());
                readings.stateUnit(StatedUnits.inCell(row.cell(column)));
                rows++;
            }
        }
        NodeReadings.settle(List.of(readings));
        if (readings.all().count() == 0) {
            throw table.error(table.describe(column) + " holds no reading. Replay another column.");
        }
        length = rows;
    }

    /** How many rows there are, without the header. */
    public long length() {
        return length;
    }

    /** The reading in a row, counted from 0; NaN in a gap. Going back reads the file again from its start. */
    public double read(long index) {
        Objects.checkIndex(index, length);
        if (pass == null || index < nextIndex) {
            endPass();
            pass = table.pass();
            nextIndex = 0;
        }
        Row row;
        do {
            row = pass.next();
            nextIndex++;
            if (row == null) {
                endPass();
                throw table.error("the file changed while it was being read. Replay a copy of it.");
            }
        } while (nextIndex <= index);
        double reading = readings.screen(table.number(row, column));
        return Double.isFinite(reading) ? reading : Double.NaN;
    }

    /** The unit that the file states, or the empty string. */
    public String unit() {
        return readings.unit().isEmpty() ? Heading.unit(table.name(column)) : readings.unit();
    }

    private void endPass() {
        if (pass != null) {
            pass.close();
            pass = null;
        }
    }

    @Override
    public void close() {
        endPass();
        table.close();
    }
}
