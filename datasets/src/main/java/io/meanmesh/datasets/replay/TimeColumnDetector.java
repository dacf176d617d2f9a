package io.meanmesh.datasets.replay;

import io.meanmesh.datasets.table.CellKind;
import io.meanmesh.datasets.table.Heading;
import io.meanmesh.datasets.table.Row;
import io.meanmesh.datasets.table.Table;
import io.meanmesh.datasets.table.Timestamp;
import java.time.Duration;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Finds the column that tells the time, and sets aside the others that hold dates, years or row numbers. */
final class TimeColumnDetector {
    /** Fewer whole numbers than this may rise in even steps by chance. */
    private static final int MIN_ROWS_FOR_COUNTER = 10;

    private final Table table;
    private final ColumnAssignment columns;

    TimeColumnDetector(Table table, ColumnAssignment columns) {
        this.table = table;
        this.columns = columns;
    }

    /** The time's column, those of its date and its time of day, or its parts; empty if the file tells no time. */
    List<Integer> take(int given, @Nullable Duration interval) {
        List<Integer> parts = new CalendarColumns(table, columns).take();
        IntPredicate holdsTime = i -> table.kind(i) == CellKind.TIME
                || isUnixTime(i)
                || columns.heading(i) == Heading.TIME
                || columns.heading(i) == Heading.CALENDAR_PART;
        List<Integer> found = parts;
        if (given != ColumnAssignment.NONE
                || parts.isEmpty()
                || !columns.unassigned(holdsTime).isEmpty()) {
            parts.forEach(columns::markUnused);
            int time = given == ColumnAssignment.NONE ? guess() : given;
            found = time == ColumnAssignment.NONE ? List.of() : pairDateAndTime(time);
        }
        if (interval != null && interval.toDays() == 0) {
            checkNoNumericTimeOfDay(found);
        }
        columns.unassigned(this::isTimeOrCounter).forEach(columns::markUnused);
        return found;
    }

    private int guess() {
        boolean oneCalendarPart = withHeading(Heading.CALENDAR_PART).size() == 1;
        List<IntPredicate> rules = List.of(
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

    /** With a row for each reading, the row's number is not the reading's time. */
    private boolean isRowNumberOfLog(int column) {
        return increases(column) && withHeading(Heading.NODE).stream().anyMatch(i -> i != column && !increases(i));
    }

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
                || (table.sample().size() >= MIN_ROWS_FOR_COUNTER
                        && hasOnlyIntegers(column)
                        && evenStep(column) == 1
                        && firstValue(column) <= 1);
    }

    private boolean isYears(int column) {
        int rows = table.sample().size();
        return rows >= 3
                && hasOnlyIntegers(column)
                && List.of(1.0, 5.0, 10.0).contains(evenStep(column))
                && firstValue(column) >= 1800
                && value(table.sample().get(rows - 1), column) <= 2100;
    }

    /** A spreadsheet's times without their format: days since 1900, from 2000 to 2099, in nearly even steps. */
    private boolean isSpreadsheetDays(int column) {
        int rows = table.sample().size();
        return rows >= 3
                && firstValue(column) >= 36_526
                && firstValue(column) < 73_051
                && IntStream.range(1, rows)
                        .allMatch(i ->
                                Math.abs(difference(i, column) - difference(1, column)) < difference(1, column) / 50);
    }

    /** Hours such as 930 or 9 beside a date can be read in several ways, and bins would all start at midnight. */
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
                && (table.name(column).isEmpty()
                        || Heading.toWords(table.name(column)).matches("id|n|i|k"))) {
            return true;
        }
        double step = evenStep(column);
        double first = firstValue(column);
        if (table.sample().size() >= MIN_ROWS_FOR_COUNTER) {
            return step > 0 && (hasOnlyIntegers(column) ? first == 0 || step == 1 : first == 0 && !hasHeader);
        }
        boolean years = step == 1 && first >= 1900 && first <= 2100;
        return table.sample().size() >= 3
                && hasOnlyIntegers(column)
                && (years || (!hasHeader && (first == 0 ? step > 0 : first == 1 && step == 1)));
    }

    private boolean hasOnlyIntegers(int column) {
        return table.sample().stream().allMatch(row -> row.cell(column).matches("\\d+"));
    }

    private boolean isUnixTime(int column) {
        return table.kind(column) == CellKind.NUMBER
                && table.sample().stream()
                        .allMatch(row -> row.cell(column).matches("\\d{10,}([.,]\\d+)?|1[.,]\\d+[eE]\\+?\\d+")
                                && TimeAxis.isUnixTime(row.cell(column)));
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
                .allMatch(i -> Math.abs(difference(i, column) - step) < 1e-6 * step);
        return even ? step : 0;
    }

    private double difference(int row, int column) {
        return value(table.sample().get(row), column) - value(table.sample().get(row - 1), column);
    }

    private double value(Row row, int column) {
        return CellKind.of(row.cell(column)) == CellKind.NUMBER ? table.number(row, column) : Double.NaN;
    }
}
