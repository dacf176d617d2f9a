package io.meanmesh.datasets.shape;

import io.meanmesh.datasets.table.CellKind;
import io.meanmesh.datasets.table.ColumnAssignment;
import io.meanmesh.datasets.table.Heading;
import io.meanmesh.datasets.table.Names;
import io.meanmesh.datasets.table.NoReadingsException;
import io.meanmesh.datasets.table.Row;
import io.meanmesh.datasets.table.Table;
import io.meanmesh.datasets.table.Timestamp;
import io.meanmesh.datasets.time.TimeAxis;
import io.meanmesh.datasets.time.TimeSpan;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads a table with a column for each node. It is streamed from the file if its rows are in order of time, and sorted
 * first if they are not.
 */
final class ColumnPerNodeReader implements ShapeReader {
    private final ReadContext context;
    private final Table table;
    private final ColumnAssignment columns;
    private final List<Integer> timeColumns;
    private final @Nullable TimeAxis axis;
    /** By unused column, the text that every row must have there, unless its cell is missing. */
    private final Map<Integer, String> constants = new HashMap<>();

    private final int[] nodeColumns;
    private final List<String> names;

    /** Those of the nodes' columns that never change, and may be no readings. */
    private final List<Integer> steady;

    /** Those of a logger's events. A row with nothing else is no sample. */
    private final List<Integer> eventColumns = new ArrayList<>();

    ColumnPerNodeReader(ReadContext context, TableSurvey survey, List<Integer> timeColumns, @Nullable TimeAxis axis) {
        this.context = context;
        this.table = context.table();
        this.columns = context.columns();
        this.timeColumns = timeColumns;
        this.axis = axis;
        markNonReadingsUnused();
        Map<Integer, String> all = namesByColumn();
        Map<Integer, List<String>> aliases = new LinkedHashMap<>();
        all.forEach((column, name) -> aliases.put(
                column,
                context.owner().isEmpty()
                        ? List.of(name)
                        : List.of(name, context.owner(), context.owner() + ": " + name)));
        Set<Integer> kept = context.filter().select(aliases, column -> "" + (column + 1));
        ReadingOptions.Expected expected = context.options().columns().expected();
        Set<Integer> wanted = kept.stream()
                .filter(column -> kept.size() == expected.count()
                        || expected.names().contains(all.getOrDefault(column, ""))
                        || context.filter().names(all.getOrDefault(column, ""))
                        || context.filter().names("" + (column + 1)))
                .collect(Collectors.toSet());
        steady = new CodeColumns(context, survey)
                .setAside(wanted).stream().filter(kept::contains).toList();
        columns.unassigned(column -> !kept.contains(column))
                .forEach(column -> columns.markUnused(column, "not in --columns"));
        nodeColumns = columns.unassigned().stream().mapToInt(column -> column).toArray();
        names = IntStream.of(nodeColumns).mapToObj(all::get).toList();
        if (nodeColumns.length == 0) {
            throw new NoReadingsException(table.fileName()
                    + (all.isEmpty()
                            ? ": no column holds readings. These were set aside: "
                                    + Names.list(List.copyOf(columns.unused().keySet()))
                            : ": --columns matches none of " + Names.list(List.copyOf(all.values())))
                    + ".");
        }
        checkNames();
    }

    /**
     * Marks remarks, totals, text and unnamed columns as unused. Text that changes may name nodes, so the last two must
     * stay constant, unless {@link NodeColumn} had times to judge them by.
     */
    private void markNonReadingsUnused() {
        for (int column : columns.unassigned()) {
            Heading heading = columns.heading(column);
            boolean unnamed = table.header() != null && table.name(column).isEmpty();
            if (context.filter().names(table.name(column)) && !columns.isText(column)) {
                continue;
            }
            if (table.kind(column) != CellKind.NUMBER
                    && (heading == Heading.EVENT || firstCell(column).equals("Logged"))) {
                columns.markUnused(column, "a logger's events");
                eventColumns.add(column);
            } else if (heading == Heading.REMARK) {
                columns.markUnused(column, "remarks");
            } else if ((heading == Heading.AGGREGATE || (heading == Heading.COORDINATE && isConstant(column)))
                    && columns.unassigned().size() > 1) {
                columns.markUnused(column, heading == Heading.AGGREGATE ? "sums up the others" : "a position");
            } else if (table.isFiltered(column) && isConstant(column)) {
                columns.markUnused(column, "in --where");
            } else if (columns.isText(column) || heading == Heading.NODE || unnamed) {
                columns.markUnused(column, unnamed ? "has no name" : "labels, not readings");
                boolean judged =
                        axis != null && !axis.isCounter() && columns.isText(column) && heading != Heading.QUANTITY;
                if ((context.filter().keepsAll() && !judged) || heading == Heading.NODE) {
                    constants.put(column, unnamed && !columns.isText(column) ? "" : firstCell(column));
                }
            }
        }
    }

    private boolean isConstant(int column) {
        return table.sample().stream()
                .allMatch(row -> row.cell(column).equals(table.sample().get(0).cell(column)));
    }

    private String firstCell(int column) {
        return table.sample().stream()
                .map(row -> row.cell(column))
                .filter(cell -> !CellKind.isMissing(cell))
                .findFirst()
                .orElse("");
    }

    /** Checks all of the table. Empty if it cannot be streamed, as when its rows are not in order of time. */
    Optional<ValidatedReadings> stream() {
        if (axis != null && axis.isBinned()) {
            axis.requireUnambiguous();
        }
        List<NodeReadings> nodes =
                Stream.generate(NodeReadings::new).limit(nodeColumns.length).toList();
        IntStream.range(0, nodes.size()).forEach(node -> nodes.get(node).stateUnit(unit(node)));
        StreamingCursor pass = new StreamingCursor(nodes, true);
        RecordingStats stats = RecordingStats.of(pass, nodeColumns.length);
        if (pass.outOfOrder) {
            return Optional.empty();
        }
        Supplier<TickCursor> cursors = () -> new StreamingCursor(nodes, false);
        return Optional.of(new ValidatedReadings(
                names,
                nodes,
                cursors,
                NodeReadings.settle(nodes) ? RecordingStats.of(cursors.get(), nodes.size()) : stats));
    }

    @Override
    public void readInto(UnorderedReadings readings) {
        int[] nodes = names.stream()
                .mapToInt(name -> readings.column(context.owner(), name))
                .toArray();
        IntStream.range(0, nodes.length).forEach(node -> readings.stateUnit(nodes[node], unit(node)));
        try (TimedRows rows = new TimedRows()) {
            for (Row row = rows.next(); row != null; row = rows.next()) {
                for (int node = 0; node < nodeColumns.length; node++) {
                    readings.add(
                            rows.micros,
                            rows.label,
                            nodes[node],
                            context.reading(row, nodeColumns[node], readings.of(nodes[node])),
                            row.line());
                }
            }
        }
    }

    /** "(C)" is no unit in a file that has "(B)" too. */
    private String unit(int node) {
        boolean lettered = names.stream().map(Heading::unit).anyMatch(letter -> letter.matches("[BDEbde]"));
        return lettered && Heading.unit(names.get(node)).length() == 1 ? "" : table.unit(nodeColumns[node]);
    }

    private Map<Integer, String> namesByColumn() {
        Map<Integer, String> all = new LinkedHashMap<>();
        columns.unassigned()
                .forEach(column -> all.put(
                        column,
                        table.header() == null ? "node" + (all.size() + 1) : Names.normalize(table.name(column))));
        return all;
    }

    private void checkNames() {
        Row header = table.header();
        Set<String> seen = new HashSet<>();
        for (int node = 0; header != null && node < names.size(); node++) {
            if (!seen.add(names.get(node))) {
                throw table.error(
                        header,
                        "two columns are named \"" + names.get(node)
                                + "\". Rename one, or leave it out with --ignore-columns " + (nodeColumns[node] + 1)
                                + ".");
            }
        }
        Row first = table.sample().get(0);
        if (header == null
                && context.options().table().headerRow() == null
                && table.sample().size() > 1
                && isColumnNumbers(first)
                && !hasOnlyIntegers(table.sample().get(1))) {
            throw table.error(
                    first,
                    "this row may be readings, or a header of numbers." + " Give --header-row " + first.line()
                            + " if it is a header, and --header-row 0 if not.");
        }
    }

    private boolean isColumnNumbers(Row row) {
        return table.width() > 1
                && IntStream.of(0, 1)
                        .anyMatch(start -> IntStream.range(0, table.width())
                                .allMatch(i -> row.cell(i).equals(String.valueOf(start + i))));
    }

    private static boolean hasOnlyIntegers(Row row) {
        return row.cells().stream().allMatch(cell -> cell.matches("-?\\d*"));
    }

    List<String> names() {
        return names;
    }

    List<Integer> steady() {
        return steady;
    }

    /** The rows in file order, with their times. */
    private final class TimedRows implements AutoCloseable {
        private final Table.Pass pass = table.pass();
        /** How many rows have been returned. */
        private long count;

        private final TimeAxis.@Nullable Series series = axis == null ? null : axis.new Series();

        /** Added to times without a date: a day's microseconds for each midnight passed. */
        private long dayOffset;

        private boolean mayFollowUnsetClock;

        // The time of the last row returned.
        private long micros;
        private long key;
        private String label = "";

        @Nullable
        Row next() {
            Row row = pass.next();
            while (row != null && isOnlyRemark(row)) {
                row = pass.next();
            }
            if (row == null) {
                return null;
            }
            checkConstants(row);
            if (axis == null || series == null) {
                micros = count;
                key = count;
                label = Long.toString(count);
            } else {
                label = TimeAxis.text(row, timeColumns);
                long rowMicros = dayOffset + series.next(label, row, timeColumns.get(0));
                // A time of day that goes back by over 12 hours has passed midnight.
                if (axis.isTimeOfDay() && count > 0 && micros - rowMicros > Timestamp.MICROS_PER_DAY / 2) {
                    dayOffset += Timestamp.MICROS_PER_DAY;
                    rowMicros += Timestamp.MICROS_PER_DAY;
                }
                mayFollowUnsetClock |= count > 0 && axis.hasDates() && TimeSpan.mayBeSetBetween(micros, rowMicros);
                micros = rowMicros;
                key = axis.key(rowMicros);
            }
            count++;
            return row;
        }

        private boolean isOnlyRemark(Row row) {
            return ((axis != null && row.cell(timeColumns.get(0)).isEmpty())
                            || eventColumns.stream().anyMatch(i -> !row.cell(i).isEmpty()))
                    && IntStream.of(nodeColumns).allMatch(i -> row.cell(i).isEmpty());
        }

        private void checkConstants(Row row) {
            constants.forEach((column, constant) -> {
                if (!row.cell(column).equals(constant) && !CellKind.isMissing(row.cell(column))) {
                    String name = columns.label(column);
                    throw table.error(
                            row,
                            column,
                            constant.isEmpty()
                                    ? "is in a column without a name. Name it, or give --ignore-columns " + name + "."
                                    : "differs from \"" + constant
                                            + "\" above, in a column that holds no readings. If it names"
                                            + " nodes, give --node-column " + name
                                            + " or --rows-are-nodes; if not, give"
                                            + " --ignore-columns " + name + ", or choose with --columns.");
                }
            });
        }

        @Override
        public void close() {
            pass.close();
        }
    }

    /** Reads ticks straight from the file. It stops early, and sets {@code outOfOrder}, at a row out of order. */
    private final class StreamingCursor extends TickCursor {
        private final TimedRows rows = new TimedRows();
        private final List<NodeReadings> nodes;

        /** Whether this pass finds out what the readings are like, or else screens them. */
        private final boolean learns;

        /** The first row that is not yet part of a tick; null at the end. {@code rows} holds its time. */
        private @Nullable Row nextRow;

        private boolean outOfOrder;
        private long firstKey;
        private String label = "";

        StreamingCursor(List<NodeReadings> nodes, boolean learns) {
            super(nodeColumns.length, axis, context.options().gaps());
            this.nodes = nodes;
            this.learns = learns;
        }

        @Override
        public boolean next(double[] readings) {
            boolean first = rows.count == 0;
            Row row = first ? rows.next() : nextRow;
            outOfOrder = !first && row != null && (rows.key <= key() || rows.mayFollowUnsetClock);
            if (row == null || outOfOrder) {
                return false;
            }
            boolean binned = axis != null && axis.isBinned();
            firstKey = first ? rows.key : firstKey;
            if (axis != null && binned) {
                int line = row.line();
                axis.checkSpan(firstKey, rows.key, rows.count, () -> table.fileName() + ", line " + line);
            }
            begin(rows.key, first);
            label = rows.label;
            for (boolean more = true; more && row != null && rows.key == key(); more = binned) {
                for (int node = 0; node < nodeColumns.length; node++) {
                    add(
                            node,
                            learns
                                    ? context.reading(row, nodeColumns[node], nodes.get(node))
                                    : nodes.get(node).screen(context.reading(row, nodeColumns[node])),
                            rows.micros);
                }
                row = rows.next();
            }
            nextRow = row;
            drainTo(readings);
            return true;
        }

        @Override
        String writtenTime() {
            return label;
        }

        @Override
        public void close() {
            rows.close();
        }
    }
}
