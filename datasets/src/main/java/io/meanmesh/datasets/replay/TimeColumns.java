package io.meanmesh.datasets.replay;

import io.meanmesh.datasets.table.Heading;
import io.meanmesh.datasets.table.Kind;
import io.meanmesh.datasets.table.Row;
import io.meanmesh.datasets.table.Stamp;
import io.meanmesh.datasets.table.Table;
import java.time.Duration;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Finds the column that tells the time, and sets aside the others that hold dates, years or row numbers. */
final class TimeColumns {
    /** Fewer whole numbers than this may rise in even steps by chance. */
    private static final int CONVINCING_RUN = 10;

    private final Table table;
    private final Columns columns;

    TimeColumns(Table table, Columns columns) {
        this.table = table;
        this.columns = columns;
    }

    /** The time's column, those of its date and its time of day, or its parts; empty if the file tells no time. */
    List<Integer> take(int given, @Nullable Duration interval) {
        List<Integer> parts = new CalendarColumns(table, columns).take();
        IntPredicate tellsTime = i -> table.kind(i) == Kind.TIME
                || isUnixTime(i)
                || columns.heading(i) == Heading.TIME
                || columns.heading(i) == Heading.CALENDAR_PART;
        List<Integer> found = parts;
        if (given != Columns.NONE || parts.isEmpty() || !columns.free(tellsTime).isEmpty()) {
            parts.forEach(columns::setAside);
            int time = given == Columns.NONE ? guess() : given;
            found = time == Columns.NONE ? List.of() : withOtherHalf(time);
        }
        if (interval != null && interval.toDays() == 0) {
            checkNoClockIsLost(found);
        }
        columns.free(this::isNoSensor).forEach(columns::setAside);
        return found;
    }

    private int guess() {
        boolean oneCalendarPart = named(Heading.CALENDAR_PART).size() == 1;
        List<IntPredicate> clues = List.of(
                i -> table.kind(i) == Kind.TIME,
                i -> columns.heading(i) == Heading.TIME && isUnixTime(i),
                i -> columns.heading(i) == Heading.TIME && table.kind(i) != Kind.MISSING,
                i -> i == 0 && table.name(i).equalsIgnoreCase("t") && rises(i),
                i -> (i == 0 || table.header() == null) && isUnixTime(i),
                i -> i == 0 && table.header() == null && table.width() > 1 && isSpreadsheetDays(i),
                i -> columns.heading(i) == Heading.CALENDAR_PART && oneCalendarPart && rises(i),
                i -> columns.heading(i) == Heading.COUNTER && table.kind(i) == Kind.NUMBER && !isRowNumberOfLog(i),
                i -> i == 0 && table.width() > 1 && countsRows(i) && !isRowNumberOfLog(i));
        for (IntPredicate clue : clues) {
            int column = columns.takeFirst(clue);
            if (column != Columns.NONE) {
                return column;
            }
        }
        return Columns.NONE;
    }

    private List<Integer> named(Heading heading) {
        return columns.free(i -> columns.heading(i) == heading);
    }

    /** With a row for each reading, the row's number is not the reading's time. */
    private boolean isRowNumberOfLog(int column) {
        return rises(column) && named(Heading.NODE).stream().anyMatch(i -> i != column && !rises(i));
    }

    private List<Integer> withOtherHalf(int time) {
        IntPredicate isDate = i -> all(i, stamp -> !stamp.hasClock());
        IntPredicate isClock = i -> all(i, stamp -> stamp.date().isEmpty());
        int clock = isDate.test(time) ? columns.takeFirst(isClock) : Columns.NONE;
        if (clock != Columns.NONE) {
            return List.of(time, clock);
        }
        int date = isClock.test(time) ? columns.takeFirst(isDate) : Columns.NONE;
        return date != Columns.NONE ? List.of(date, time) : List.of(time);
    }

    private boolean all(int column, Predicate<Stamp> test) {
        return table.kind(column) == Kind.TIME
                && table.sample().stream()
                        .map(row -> Stamp.parse(row.cell(column), true))
                        .allMatch(stamp -> stamp == null || test.test(stamp));
    }

    private boolean isNoSensor(int column) {
        return table.kind(column) == Kind.TIME
                || columns.heading(column).isTimeLike()
                || (isUnixTime(column) && rises(column))
                || (table.width() > 1 && isYears(column))
                || (column == 0 && table.width() > 1 && countsRows(column))
                || (table.sample().size() >= CONVINCING_RUN
                        && isWhole(column)
                        && step(column) == 1
                        && first(column) <= 1);
    }

    private boolean isYears(int column) {
        int rows = table.sample().size();
        return rows >= 3
                && isWhole(column)
                && List.of(1.0, 5.0, 10.0).contains(step(column))
                && first(column) >= 1800
                && value(table.sample().get(rows - 1), column) <= 2100;
    }

    /** A spreadsheet's times without their format: days since 1900, from 2000 to 2099, in nearly even steps. */
    private boolean isSpreadsheetDays(int column) {
        int rows = table.sample().size();
        return rows >= 3
                && first(column) >= 36_526
                && first(column) < 73_051
                && IntStream.range(1, rows)
                        .allMatch(i -> Math.abs(change(i, column) - change(1, column)) < change(1, column) / 50);
    }

    /** Hours such as 930 or 9 beside a date can be read in several ways, and bins would all start at midnight. */
    private void checkNoClockIsLost(List<Integer> time) {
        if (time.size() != 1 || !all(time.get(0), stamp -> !stamp.hasClock())) {
            return;
        }
        for (int column : columns.free()) {
            if (table.kind(column) == Kind.NUMBER
                    && Heading.plain(table.name(column)).matches("time|hour|hh|hhmm|zeit|uhrzeit|stunde|hora|heure")) {
                throw table.error(table.describe(column) + " seems to hold the time of day as a number, which"
                        + " --interval needs. Write it like 09:30, or give --ignore-columns " + columns.label(column)
                        + ".");
            }
        }
    }

    private boolean countsRows(int column) {
        if (!rises(column)) {
            return false;
        }
        boolean hasHeader = table.header() != null;
        if (hasHeader
                && (table.name(column).isEmpty()
                        || Heading.plain(table.name(column)).matches("id|n|i|k"))) {
            return true;
        }
        double step = step(column);
        double first = first(column);
        if (table.sample().size() >= CONVINCING_RUN) {
            return step > 0 && (isWhole(column) ? first == 0 || step == 1 : first == 0 && !hasHeader);
        }
        boolean years = step == 1 && first >= 1900 && first <= 2100;
        return table.sample().size() >= 3
                && isWhole(column)
                && (years || (!hasHeader && (first == 0 ? step > 0 : first == 1 && step == 1)));
    }

    private boolean isWhole(int column) {
        return table.sample().stream().allMatch(row -> row.cell(column).matches("\\d+"));
    }

    private boolean isUnixTime(int column) {
        return table.kind(column) == Kind.NUMBER
                && table.sample().stream()
                        .allMatch(row -> row.cell(column).matches("\\d{10,}([.,]\\d+)?|1[.,]\\d+[eE]\\+?\\d+")
                                && TimeAxis.isUnixTime(row.cell(column)));
    }

    private double first(int column) {
        return value(table.sample().get(0), column);
    }

    private boolean rises(int column) {
        return IntStream.range(1, table.sample().size()).allMatch(i -> change(i, column) > 0)
                && !Double.isNaN(first(column));
    }

    /** The step of a column that rises evenly; otherwise 0. */
    private double step(int column) {
        if (table.sample().size() < 2) {
            return 0;
        }
        double step = change(1, column);
        boolean even = IntStream.range(1, table.sample().size())
                .allMatch(i -> Math.abs(change(i, column) - step) < 1e-6 * step);
        return even ? step : 0;
    }

    private double change(int row, int column) {
        return value(table.sample().get(row), column) - value(table.sample().get(row - 1), column);
    }

    private double value(Row row, int column) {
        return Kind.of(row.cell(column)) == Kind.NUMBER ? table.number(row, column) : Double.NaN;
    }
}
