package io.meanmesh.datasets.replay;

import io.meanmesh.datasets.Signals;
import io.meanmesh.datasets.table.SheetChoice;
import io.meanmesh.datasets.table.Table;
import io.meanmesh.hal.Sensor;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** A file of readings, played back with one sensor for each node in it. A missing reading is NaN. */
public final class Recording implements Signals {
    private final Table table;
    private final Spill spill;
    private final Contents contents;
    private final String summary;
    private final Windows windows;

    /**
     * Opens a file, or standard input for the path {@code -}, and checks all of it.
     *
     * @param blockLength how many ticks are read into memory at a time
     * @throws io.meanmesh.hal.BadInputException if any of the file is wrong, or can be read in two ways
     */
    public static Recording open(Path file, ReadingOptions options, int blockLength) {
        if (blockLength < 1) {
            throw new IllegalArgumentException("blockLength is " + blockLength);
        }
        Table table = Table.open(file, SheetChoice.byOption(options.sheet()));
        Spill spill = new Spill();
        try {
            return read(new Sheet(table, options, new Columns(table, options.ignoreColumns()), spill), blockLength);
        } catch (RuntimeException e) {
            spill.close();
            table.close();
            throw e;
        }
    }

    private static Recording read(Sheet sheet, int blockLength) {
        Table table = sheet.table();
        ReadingOptions options = sheet.options();
        Columns columns = sheet.columns();
        int node = columns.take("--node-column", options.nodeColumn());
        if (options.rowsAreNodes()) {
            RowPerNode shape = new RowPerNode(sheet, node);
            return new Recording(sheet, shape.read(), shape.axis(), List.of(), blockLength);
        }
        int value = columns.take("--value-column", options.valueColumn());
        List<Integer> time = new TimeColumns(table, columns)
                .take(columns.take("--time-column", options.timeColumn()), options.interval());
        if (time.isEmpty() && options.interval() != null) {
            throw table.error("--interval needs times, but no column seems to hold any. Give --time-column.");
        }
        TimeAxis axis = time.isEmpty() ? null : TimeAxis.of(table, time, options.interval());
        if (node == Columns.NONE) {
            node = RowPerReading.guessNodeColumn(sheet, value != Columns.NONE);
        }
        if (node == Columns.NONE && value != Columns.NONE) {
            throw table.error("--value-column is for a file with a row for each reading, but no column seems to name"
                    + " the nodes. Give --node-column, or leave out columns with --ignore-columns.");
        }
        Contents contents = node == Columns.NONE
                ? new ColumnPerNode(sheet, time, axis).read()
                : new RowPerReading(sheet, node, value).read(time, axis);
        return new Recording(sheet, contents, axis, time, blockLength);
    }

    private Recording(Sheet sheet, Contents contents, @Nullable TimeAxis axis, List<Integer> time, int blockLength) {
        table = sheet.table();
        spill = sheet.spill();
        if (contents.census().missing()
                == contents.census().length() * contents.names().size()) {
            throw table.error("every reading is missing, or outside --valid-range.");
        }
        this.contents = contents;
        Columns columns = sheet.columns();
        summary = Summary.of(contents, axis, time.stream().map(columns::label).toList(), columns.aside())
                + (table.isCodePageGuessed() ? Summary.codePage(contents.names()) : "");
        windows = new Windows(contents, blockLength);
    }

    /** One line on what was understood: nodes, samples, their spacing, missing readings and unused columns. */
    public String summary() {
        return summary;
    }

    @Override
    public List<String> names() {
        return contents.names();
    }

    @Override
    public Sensor sensor(int node) {
        Objects.checkIndex(node, contents.names().size());
        long length = contents.census().length();
        return tick -> tick >= 0 && tick < length ? windows.reading(node, tick) : Double.NaN;
    }

    @Override
    public OptionalLong length() {
        return OptionalLong.of(contents.census().length());
    }

    /** The time as the file writes it, which may hold commas; or the start of a bin; or else the tick's number. */
    @Override
    public String time(long tick) {
        return windows.label(Objects.checkIndex(tick, contents.census().length()));
    }

    @Override
    public String unit() {
        return contents.unit();
    }

    @Override
    public void close() {
        windows.close();
        spill.close();
        table.close();
    }
}
