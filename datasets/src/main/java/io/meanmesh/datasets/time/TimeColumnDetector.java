package io.meanmesh.datasets.time;

import io.meanmesh.datasets.table.CellKind;
import io.meanmesh.datasets.table.ColumnAssignment;
import io.meanmesh.datasets.table.Heading;
import io.meanmesh.datasets.table.Row;
import io.meanmesh.datasets.table.Table;
import io.meanmesh.datasets.table.Timestamp;
import java.time.Duration;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the columns that hold the time, and marks other columns of dates, years or row numbers as unused, so that they
 * are not averaged as readings.
 */
public final class TimeColumnDetector {
    /** Why a column is unused that only its numbers suggest to be a part of the time. */
    public static final String LIKE_A_CALENDAR = "counts like a calendar";

    private static final Pattern UNIX_TIME = Pattern.compile("\\d{10,}([.,]\\d+)?|1[.,]\\d+[eE]\\+?\\d+");

    /** Fewer whole numbers than this may rise in even steps by chance. */
    private static final int MIN_ROWS_FOR_COUNTER = 10;

    /** Three rows are the fewest in which two steps can be compared. */
    private static final int MIN_ROWS_FOR_STEP = 3;

    // Whole numbers in this range that rise in even steps are taken for years. In a sample too short to show a
    // counter, they become the time column only from MIN_RECENT_YEAR on.
    private static final int MIN_YEAR = 1800;
    private static final int MIN_RECENT_YEAR = 1900;
    private static final int MAX_YEAR = 2100;

    // A spreadsheet's serial numbers for 2000-01-01 and 2100-01-01.
    private static final int MIN_SERIAL_DAY = 36_526;
    private static final int END_SERIAL_DAY = 73_051;

    /** Steps between serial days may differ by one part in this many, since the numbers are written rounded. */
    private static final int SERIAL_STEP_PARTS = 50;

    /** Other steps count as even within this relative difference, which allows for floating-point rounding. */
    private static final double STEP_TOLERANCE = 1e-6;

    private final Table table;
    private final ColumnAssignment columns;

    /** Whether the user has asked for the column of this name. */
    private final Predicate<String> requested;

    public TimeColumnDetector(Table table, ColumnAssignment columns, Predicate<String> requested) {
        this.requested = requested;
        this.table = table;
        this.columns = columns;
    }

    /**
     * Takes the time's columns: a single one, a date and a time of day, or calendar parts. The list is empty if the
     * file has no times.
     *
     * @param given the column that the user named, or {@link ColumnAssignment#NONE}
     */
    public List<Integer> take(int given, @Nullable Duration interval) {
        List<Integer> parts = new CalendarColumns(table, columns).take();
        if (parts.isEmpty()) {
            parts = new CalendarCounts(table, columns).dates();
            parts.forEach(part -> columns.takeFirst(i -> i == part));
        }
        IntPredicate holdsTime = i -> table.kind(i) == CellKind.TIME
                || isUnixTime(i)
                || columns.heading(i) == Heading.TIME
                || columns.heading(i) == Heading.CALENDAR_PART;
        List<Integer> found = parts;
        if (given != ColumnAssignment.NONE
                || parts.isEmpty()
                || !columns.unassigned(holdsTime).isEmpty()) {
            parts.forEach(part -> columns.markUnused(part, "part of another time"));
            int time = given == ColumnAssignment.NONE ? guess() : given;
            found = time == ColumnAssignment.NONE ? List.of() : pairDateAndTime(time);
        }
        if (interval != null && interval.toDays() == 0) {
            checkNoNumericTimeOfDay(found);
        }
        new CalendarCounts(table, columns)
                .parts().stream().filter(i -> !isWanted(i)).forEach(i -> columns.markUnused(i, LIKE_A_CALENDAR));
        columns.unassigned(i -> isTimeOrCounter(i) && !isWanted(i))
                .forEach(i -> columns.markUnused(i, "a time or a counter"));
        return found;
    }

    /** The user has named it, or it names the nodes. */
    private boolean isWanted(int column) {
        return (requested.test(table.name(column)) && table.kind(column) == CellKind.NUMBER)
                || (columns.heading(column) == Heading.NODE && !increases(column));
    }

    /** Takes the first column that a rule matches. The rules go from the surest to the weakest. */
    private int guess() {
        boolean oneCalendarPart = withHeading(Heading.CALENDAR_PART).size() == 1;
        List<IntPredicate> rules = List.of(
                i -> table.name(i).equals("_time"),
                i -> table.kind(i) == CellKind.TIME,
                i -> columns.heading(i) == Heading.TIME && isUnixTime(i),
                i -> columns.heading(i) == Heading.TIME && table.kind(i) != CellKind.MISSING,
                i -> i == 0 && table.name(i).equalsIgnoreCase("t") && increases(i),
                i -> (i == 0 || table.header() == null) && isUnixTime(i),
                i -> i == 0 && table.header() == null && table.width() > 1 && isSpreadsheetDays(i),
                i -> columns.heading(i) == Heading.CALENDAR_PART && oneCalendarPart && increases(i),
                i -> columns.heading(i) == Heading.COUNTER && table.kind(i) == CellKind.NUMBER && !isRowNumberOfLog(i),
                i -> i == 0 && table.width() > 1 && isRowCounter(i) && !isRowNumberOfLog(i));
        for (IntPredicate rule : rules) {
            int column = columns.takeFirst(rule);
            if (column != ColumnAssignment.NONE) {
                return column;
            }
        }
        return ColumnAssignment.NONE;
    }

    private List<Integer> withHeading(Heading heading) {
        return columns.unassigned(i -> columns.heading(i) == heading);
    }

    /** Whether a counter only numbers the rows of a file with a row for each reading, and so is not their time. */
    private boolean isRowNumberOfLog(int column) {
        return increases(column) && withHeading(Heading.NODE).stream().anyMatch(i -> i != column && !increases(i));
    }

    /** Adds the time-of-day column to a date column, or the date column to a time of day, if there is one. */
    private List<Integer> pairDateAndTime(int time) {
        IntPredicate isDate = i -> allTimestamps(i, timestamp -> !timestamp.hasTimeOfDay());
        IntPredicate isTimeOfDay =
                i -> allTimestamps(i, timestamp -> timestamp.date().isEmpty());
        int timeOfDay = isDate.test(time) ? columns.takeFirst(isTimeOfDay) : ColumnAssignment.NONE;
        if (timeOfDay != ColumnAssignment.NONE) {
            return List.of(time, timeOfDay);
        }
        int date = isTimeOfDay.test(time) ? columns.takeFirst(isDate) : ColumnAssignment.NONE;
        return date != ColumnAssignment.NONE ? List.of(date, time) : List.of(time);
    }

    private boolean allTimestamps(int column, Predicate<Timestamp> test) {
        return table.kind(column) == CellKind.TIME
                && table.sample().stream()
                        .map(row -> Timestamp.parse(row.cell(column), true))
                        .allMatch(timestamp -> timestamp == null || test.test(timestamp));
    }

    private boolean isTimeOrCounter(int column) {
        return table.kind(column) == CellKind.TIME
                || columns.heading(column).isTimeLike()
                || (isUnixTime(column) && increases(column))
                || (table.width() > 1 && isYears(column))
                || (column == 0 && table.width() > 1 && isRowCounter(column))
                || (column == 0 && table.header() != null && table.name(0).isEmpty() && hasOnlyIntegers(0))
                || (table.sample().size() >= MIN_ROWS_FOR_COUNTER
                        && hasOnlyIntegers(column)
                        && evenStep(column) == 1
                        && firstValue(column) <= 1);
    }

    private boolean isYears(int column) {
        int rows = table.sample().size();
        return rows >= MIN_ROWS_FOR_STEP
                && hasOnlyIntegers(column)
                && List.of(1.0, 5.0, 10.0).contains(evenStep(column))
                && firstValue(column) >= MIN_YEAR
                && value(table.sample().get(rows - 1), column) <= MAX_YEAR;
    }

    /** Whether a column holds a spreadsheet's unformatted times: days since 1900, in nearly even steps. */
    private boolean isSpreadsheetDays(int column) {
        int rows = table.sample().size();
        return rows >= MIN_ROWS_FOR_STEP
                && firstValue(column) >= MIN_SERIAL_DAY
                && firstValue(column) < END_SERIAL_DAY
                && IntStream.range(1, rows)
                        .allMatch(i -> Math.abs(difference(i, column) - difference(1, column))
                                < difference(1, column) / SERIAL_STEP_PARTS);
    }

    /**
     * Refuses a time of day such as 930 or 9 beside a date. It can be read in several ways, and ignoring it would put
     * all of a day's readings into the bin at midnight.
     */
    private void checkNoNumericTimeOfDay(List<Integer> time) {
        if (time.size() != 1 || !allTimestamps(time.get(0), timestamp -> !timestamp.hasTimeOfDay())) {
            return;
        }
        for (int column : columns.unassigned()) {
            if (table.kind(column) == CellKind.NUMBER
                    && Heading.toWords(table.name(column))
                            .matches("time|hour|hh|hhmm|zeit|uhrzeit|stunde|hora|heure")) {
                throw table.error(table.describe(column) + " seems to hold the time of day as a number, which"
                        + " --interval needs. Write it like 09:30, or give --ignore-columns " + columns.label(column)
                        + ".");
            }
        }
    }

    private boolean isRowCounter(int column) {
        if (!increases(column)) {
            return false;
        }
        boolean hasHeader = table.header() != null;
        if (hasHeader
                && (table.name(column).matches("#?")
                        || Heading.toWords(table.name(column)).matches("id|n|i|k"))) {
            return true;
        }
        double step = evenStep(column);
        double first = firstValue(column);
        if (table.sample().size() >= MIN_ROWS_FOR_COUNTER) {
            return step > 0 && (hasOnlyIntegers(column) ? first == 0 || step == 1 : first == 0 && !hasHeader);
        }
        boolean years = step == 1 && first >= MIN_RECENT_YEAR && first <= MAX_YEAR;
        return table.sample().size() >= MIN_ROWS_FOR_STEP
                && hasOnlyIntegers(column)
                && (years || (!hasHeader && (first == 0 ? step > 0 : first == 1 && step == 1)));
    }

    private boolean hasOnlyIntegers(int column) {
        return table.sample().stream().allMatch(row -> row.cell(column).matches("\\d+"));
    }

    /** Most of the column, since some rows may be of a clock that was never set. */
    private boolean isUnixTime(int column) {
        long times = table.sample().stream()
                .map(row -> row.cell(column))
                .filter(cell -> UNIX_TIME.matcher(cell).matches() && TimeAxis.isUnixTime(cell))
                .count();
        return table.kind(column) == CellKind.NUMBER
                && (times == table.sample().size()
                        || (2 * times > table.sample().size()
                                && TimeAxis.firstUnixTime(table, column).isPresent()));
    }

    private double firstValue(int column) {
        return value(table.sample().get(0), column);
    }

    private boolean increases(int column) {
        return IntStream.range(1, table.sample().size()).allMatch(i -> difference(i, column) > 0)
                && !Double.isNaN(firstValue(column));
    }

    /** The step of a column that rises evenly; otherwise 0. */
    private double evenStep(int column) {
        if (table.sample().size() < 2) {
            return 0;
        }
        double step = difference(1, column);
        boolean even = IntStream.range(1, table.sample().size())
                .allMatch(i -> Math.abs(difference(i, column) - step) < STEP_TOLERANCE * step);
        return even ? step : 0;
    }

    private double difference(int row, int column) {
        return value(table.sample().get(row), column) - value(table.sample().get(row - 1), column);
    }

    private double value(Row row, int column) {
        return CellKind.of(row.cell(column)) == CellKind.NUMBER ? table.number(row, column) : Double.NaN;
    }
}
