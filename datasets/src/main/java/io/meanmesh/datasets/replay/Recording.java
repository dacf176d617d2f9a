package io.meanmesh.datasets.replay;

import io.meanmesh.datasets.QuantitySignals;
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
    private final SpillFile spillFile;
    private final ValidatedReadings validated;
    private final String summary;
    private final BlockCache blocks;
    private final List<String> quantities;

    /**
     * Opens a file, or standard input for the path {@code -}, and checks all of it.
     * @param quantities the names of the value columns to read. One alone may also name what the whole file holds.
     * @param blockLength how many ticks are read into memory at a time
     * @throws io.meanmesh.hal.BadInputException if any of the file is wrong, or can be read in two ways
     */
    public static Recording open(Path file, ReadingOptions options, List<String> quantities, int blockLength) {
        if (blockLength < 1) {
            throw new IllegalArgumentException("blockLength is " + blockLength);
        }
        Table table = Table.open(file, SheetChoice.byOption(options.sheet()));
        SpillFile spillFile = new SpillFile();
        try {
            return read(
                    new ReadContext(
                            table,
                            options,
                            new ColumnAssignment(table, options.ignoreColumns()),
                            spillFile,
                            quantities),
                    blockLength);
        } catch (RuntimeException e) {
            spillFile.close();
            table.close();
            throw e;
        }
    }

    /** Opens a file of one quantity that has no name. */
    public static Recording open(Path file, ReadingOptions options, int blockLength) {
        return open(file, options, List.of(""), blockLength);
    }

    private static List<Integer> takeValueColumns(ReadContext context) {
        ColumnAssignment columns = context.columns();
        List<String> quantities = context.quantities();
        String given = context.options().valueColumn();
        if (quantities.size() == 1) {
            int column = given != null || quantities.get(0).isEmpty()
                    ? columns.take("--value-column", given)
                    : columns.takeQuantity(quantities.get(0));
            return column == ColumnAssignment.NONE ? List.of() : List.of(column);
        }
        if (given != null || context.options().rowsAreNodes()) {
            throw context.table()
                    .error("several --quantities are read from the columns of their names. Leave out"
                            + " --value-column and --rows-are-nodes.");
        }
        List<Integer> taken = quantities.stream().map(columns::takeQuantity).toList();
        if (taken.contains(ColumnAssignment.NONE)) {
            throw context.table()
                    .error("--quantities: there is no column \"" + quantities.get(taken.indexOf(ColumnAssignment.NONE))
                            + "\". Several quantities need a row for each reading, with a column for"
                            + " each. The other columns are "
                            + columns.list(columns.unassigned()) + ".");
        }
        return taken;
    }

    private static Recording read(ReadContext context, int blockLength) {
        Table table = context.table();
        ReadingOptions options = context.options();
        ColumnAssignment columns = context.columns();
        int node = columns.take("--node-column", options.nodeColumn());
        List<Integer> values = takeValueColumns(context);
        if (options.rowsAreNodes()) {
            RowPerNodeReader reader = new RowPerNodeReader(context, node);
            return new Recording(context, reader.read(), reader.axis(), List.of(), blockLength);
        }

        List<Integer> timeColumns = new TimeColumnDetector(table, columns)
                .take(columns.take("--time-column", options.timeColumn()), options.interval());
        if (timeColumns.isEmpty() && options.interval() != null) {
            throw table.error("--interval needs times, but no column seems to hold any. Give --time-column.");
        }
        TimeAxis axis = timeColumns.isEmpty() ? null : TimeAxis.of(table, timeColumns, options.interval());
        if (node == ColumnAssignment.NONE) {
            node = RowPerReadingReader.guessNodeColumn(context, !values.isEmpty());
        }
        if (node == ColumnAssignment.NONE && !values.isEmpty()) {
            throw table.error((options.valueColumn() == null ? "--quantities" : "--value-column")
                    + " is for a file with a row for each reading, but no column seems to name"
                    + " the nodes. Give --node-column, or leave out columns with --ignore-columns.");
        }
        ValidatedReadings validated = node == ColumnAssignment.NONE
                ? new ColumnPerNodeReader(context, timeColumns, axis).read()
                : new RowPerReadingReader(context, node, values).read(timeColumns, axis);
        return new Recording(context, validated, axis, timeColumns, blockLength);
    }

    private Recording(
            ReadContext context,
            ValidatedReadings validated,
            @Nullable TimeAxis axis,
            List<Integer> timeColumns,
            int blockLength) {
        table = context.table();
        spillFile = context.spillFile();
        if (validated.stats().missingCount() == validated.stats().length() * validated.width()) {
            throw table.error("every reading is missing, or outside --valid-range.");
        }
        this.validated = validated;
        quantities = context.quantities();
        ColumnAssignment columns = context.columns();
        summary = RecordingSummary.of(
                        validated,
                        axis,
                        timeColumns.stream().map(columns::label).toList(),
                        columns.unused())
                + (table.isCodePageGuessed() ? RecordingSummary.codePageWarning(validated.names()) : "");
        blocks = new BlockCache(validated, blockLength);
    }

    /** One line on how the file was read: nodes, samples, their spacing, missing readings and unused columns. */
    public String summary() {
        return summary;
    }

    @Override
    public List<String> names() {
        return validated.names();
    }

    @Override
    public Sensor sensor(int node) {
        return sensor(node, 0);
    }

    @Override
    public Signals quantity(String name) {
        int quantity = name.isEmpty() ? 0 : quantities.indexOf(name);
        return quantity == 0
                ? this
                : new QuantitySignals(
                        this,
                        node -> sensor(node, quantity),
                        node -> validated.units().get(quantity));
    }

    private Sensor sensor(int node, int quantity) {
        Objects.checkIndex(node, validated.names().size());
        long length = validated.stats().length();
        return tick ->
                tick >= 0 && tick < length ? blocks.reading(node * quantities.size() + quantity, tick) : Double.NaN;
    }

    @Override
    public OptionalLong length() {
        return OptionalLong.of(validated.stats().length());
    }

    /** The time as the file writes it, which may hold commas; or the start of a bin; or else the tick's number. */
    @Override
    public String time(long tick) {
        return blocks.label(Objects.checkIndex(tick, validated.stats().length()));
    }

    @Override
    public String unit() {
        return validated.units().get(0);
    }

    @Override
    public void close() {
        blocks.close();
        spillFile.close();
        table.close();
    }
}
