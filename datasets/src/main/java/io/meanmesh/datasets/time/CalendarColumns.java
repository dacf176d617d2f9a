package io.meanmesh.datasets.time;

import io.meanmesh.datasets.table.ColumnAssignment;
import io.meanmesh.datasets.table.Heading;
import io.meanmesh.datasets.table.Row;
import io.meanmesh.datasets.table.Table;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Detects and reads a time that is spread over adjacent columns of whole numbers: year, month, day and so on. */
final class CalendarColumns {
    // Each array runs from the year to the second. The years stop short of 2048, which is the middle of a 12-bit
    // converter's range and so a likely reading.
    private static final int[] MIN_VALUES = {1800, 1, 1, 0, 0, 0};
    private static final int[] MAX_VALUES = {2045, 12, 31, 24, 59, 60};
    private static final String[] PART_NAMES = {
        "(y|jahr|jaar|a|å|r).*",
        "m(o|e|ê|a).*",
        "d(ay|d|ía|ia|ag)|jour|giorno",
        "hours?|hh|stunde|hora|heure",
        "minutes?",
        "sec.*"
    };
    /** Names that count as a part of a time only when they follow other parts. */
    private static final String SHORT_NAMES = "m|mm|mo|mon|d|dy|tag|h|hr|mi|mn|min|ss|sec";

    private static final String SEPARATOR_BEFORE_PART = " -- ::";

    private final Table table;
    private final ColumnAssignment columns;

    CalendarColumns(Table table, ColumnAssignment columns) {
        this.table = table;
        this.columns = columns;
    }

    /** Takes the columns from the year on; none if there are no year and month. */
    List<Integer> take() {
        for (int year : columns.unassigned(i -> fits(i, 0))) {
            List<Integer> parts = new ArrayList<>(List.of(year));
            while (parts.size() < MIN_VALUES.length && nextColumnIsPart(parts)) {
                parts.add(year + parts.size());
            }
            if (parts.size() > 1 && (hasTimeHeading(year) || isSorted(year))) {
                parts.forEach(part -> columns.takeFirst(i -> i == part));
                return parts;
            }
        }
        return List.of();
    }

    /**
     * Whether the next column is a further part. Readings can look like hours, so without a header it counts only if
     * the parts so far repeat between rows, or if it is all 0.
     */
    private boolean nextColumnIsPart(List<Integer> parts) {
        int next = parts.get(0) + parts.size();
        if (!columns.unassigned().contains(next)
                || columns.unassigned().size() <= parts.size() + 1
                || !fits(next, parts.size())) {
            return false;
        }
        if (table.header() != null) {
            return hasTimeHeading(next) || Heading.toWords(table.name(next)).matches(SHORT_NAMES);
        }
        Set<List<String>> times = new HashSet<>();
        table.sample().forEach(row -> times.add(parts.stream().map(row::cell).toList()));
        return times.size() < table.sample().size()
                || table.sample().stream().allMatch(row -> row.cell(next).matches("0+"));
    }

    private boolean hasTimeHeading(int column) {
        return columns.heading(column).isTimeLike();
    }

    private boolean isSorted(int year) {
        List<String> years = table.sample().stream().map(row -> row.cell(year)).toList();
        return years.equals(years.stream().sorted().toList());
    }

    /**
     * Whether a column can be this part. Its values must be in range, and a time-like name must be this part's, since a
     * week or a day of the year may stay below 13 for many rows.
     */
    private boolean fits(int column, int part) {
        if (hasTimeHeading(column) && !Heading.toWords(table.name(column)).matches(PART_NAMES[part])) {
            return false;
        }
        return table.sample().stream()
                .map(row -> row.cell(column))
                .allMatch(cell -> cell.matches("\\d{1,4}")
                        && Integer.parseInt(cell) >= MIN_VALUES[part]
                        && Integer.parseInt(cell) <= MAX_VALUES[part]);
    }

    /** Two digits are read as POSIX reads them. */
    private static String fullYear(String year) {
        return year.length() != 2 ? year : (year.compareTo("69") < 0 ? "20" : "19") + year;
    }

    /** The parts in a row, written as one time. */
    static String text(Row row, List<Integer> parts) {
        StringBuilder text = new StringBuilder(fullYear(row.cell(parts.get(0))));
        for (int part = 1; part < parts.size(); part++) {
            String cell = row.cell(parts.get(part));
            text.append(SEPARATOR_BEFORE_PART.charAt(part))
                    .append(cell.length() == 1 ? "0" : "")
                    .append(cell);
        }
        return parts.size() == 4 ? text + ":00" : text.toString();
    }
}
