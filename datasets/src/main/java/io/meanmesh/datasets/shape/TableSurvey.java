package io.meanmesh.datasets.shape;

import io.meanmesh.datasets.table.CellKind;
import io.meanmesh.datasets.table.Row;
import io.meanmesh.datasets.table.Table;
import io.meanmesh.datasets.time.TimeAxis;
import io.meanmesh.hal.BadInputException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the columns are like over all of a table. Its first rows cannot show that: in an archive they are all of one
 * station. The pass that this takes is made only when something is asked.
 */
final class TableSurvey {
    /** A column with more values than this is no flag. */
    static final int MAX_CODES = 6;

    // The sample holds all the rows of some times, from all over the table. It is halved whenever it passes so many
    // cells, but keeps enough rows for many nodes at several times.
    private static final int MAX_SAMPLE_CELLS = 100_000;
    private static final int MIN_SAMPLE_ROWS = 50;

    private final Table table;
    private final List<Integer> timeColumns;
    private final @Nullable TimeAxis axis;
    private final Predicate<Row> counts;

    /** By column, its first few values. Empty until the pass is made. */
    private final List<Set<String>> codes = new ArrayList<>();

    /** By column, how often a cell differs from the one above it. */
    private final long[] changes;

    private long rows;
    private List<Timed> sample = List.of();

    /** A row and its time; the line's number if the table has no times. */
    record Timed(long time, Row row) {}

    /** @param counts whether a row holds what was asked for */
    TableSurvey(Table table, List<Integer> timeColumns, @Nullable TimeAxis axis, Predicate<Row> counts) {
        this.table = table;
        this.timeColumns = timeColumns;
        this.axis = axis;
        this.counts = counts;
        changes = new long[table.width()];
    }

    private TableSurvey made() {
        if (!codes.isEmpty()) {
            return this;
        }
        Stream.generate(HashSet<String>::new).limit(table.width()).forEach(codes::add);
        String[] above = new String[table.width()];
        Arrays.fill(above, "");
        List<Row> kept = new ArrayList<>();
        int limit = Math.max(MIN_SAMPLE_ROWS, MAX_SAMPLE_CELLS / table.width());
        int halvings = 0;
        try (Table.Pass pass = table.pass()) {
            for (Row row = pass.next(); row != null; row = pass.next()) {
                if (!counts.test(row)) {
                    continue;
                }
                note(row, above);
                if (rank(row) >= halvings && kept.size() <= limit) {
                    kept.add(row);
                }
                int least = halvings + 1;
                if (kept.size() > limit && kept.stream().anyMatch(each -> rank(each) >= least)) {
                    kept.removeIf(each -> rank(each) < least);
                    halvings++;
                } else if (kept.size() > limit) {
                    kept.subList(limit / 2, kept.size()).clear(); // a few times fill the sample
                }
            }
        }
        sample = timed(kept);
        return this;
    }

    private void note(Row row, String[] above) {
        rows++;
        for (int column = 0; column < above.length; column++) {
            String cell = row.cell(column);
            if (!cell.isEmpty() && !cell.equals(above[column])) {
                changes[column] += above[column].isEmpty() ? 0 : 1;
                above[column] = cell;
                if (codes.get(column).size() <= MAX_CODES && !CellKind.isMissing(cell)) {
                    codes.get(column).add(cell);
                }
            }
        }
    }

    /** How many halvings of the sample a row survives. It is the same for all rows of a time. */
    private int rank(Row row) {
        int seed = axis == null ? row.line() : TimeAxis.text(row, timeColumns).hashCode();
        return Long.numberOfTrailingZeros(new SplittableRandom(seed).nextLong());
    }

    /** In order of time. */
    private List<Timed> timed(List<Row> some) {
        List<Timed> timed = new ArrayList<>();
        for (Row row : some) {
            try {
                long time = axis == null
                        ? row.line()
                        : axis.micros(TimeAxis.text(row, timeColumns), row, timeColumns.get(0));
                timed.add(new Timed(time, row));
            } catch (BadInputException reportedLater) {
                // The reader knows whether this row needs a time.
            }
        }
        timed.sort(Comparator.comparingLong(Timed::time));
        return timed;
    }

    /** All the rows of times from all over the table, in order of time. */
    List<Timed> sample() {
        return made().sample;
    }

    /** The table's first rows, in order of time. Unlike the sample, they show how far apart rows are. */
    List<Timed> head() {
        return timed(table.sample().stream().filter(counts).toList());
    }

    long rows() {
        return made().rows;
    }

    /** A column's values; just one more than {@link #MAX_CODES} if it has more. */
    Set<String> codes(int column) {
        return made().codes.get(column);
    }

    boolean varies(int column) {
        return codes(column).size() > 1;
    }

    /** How often a cell differs from the one above it. */
    long changes(int column) {
        return made().changes[column];
    }
}
