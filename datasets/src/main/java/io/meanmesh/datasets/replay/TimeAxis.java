package io.meanmesh.datasets.replay;

import io.meanmesh.datasets.table.CellKind;
import io.meanmesh.datasets.table.Heading;
import io.meanmesh.datasets.table.Row;
import io.meanmesh.datasets.table.Table;
import io.meanmesh.datasets.table.Timestamp;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Turns a file's written times into keys that sort, and keys back into labels. Its first time sets the form. */
final class TimeAxis {
    /** A span with this many bins for each row comes from a stray time or a mistyped interval. */
    private static final long MAX_BINS_PER_ROW = 1000;

    private static final long ALWAYS_ALLOWED_BINS = 100_000;

    private final Table table;
    private final long binMicros;
    private final @Nullable Timestamp firstTimestamp;
    private final boolean dayFirst;
    private final int ambiguousDates;
    private final int microsExponent;
    private final boolean unix;
    private final boolean counter;

    /** The times of some rows. */
    interface TimeTexts extends AutoCloseable {
        /** The next time as written, or null at the end. */
        @Nullable
        String next();

        @Override
        default void close() {}
    }

    /**
     * Reads on in {@code times} only as far as it takes to tell days from months.
     *
     * @param timestamps whether the times are dates or times of day, and not counts
     */
    TimeAxis(Table table, String name, String first, boolean timestamps, TimeTexts times, @Nullable Duration interval) {
        this.table = table;
        binMicros = interval == null ? 0 : interval.toNanos() / 1000;
        Timestamp asDayFirst = Timestamp.parse(first, true);
        firstTimestamp = !timestamps ? null : asDayFirst != null ? asDayFirst : Timestamp.parse(first, false);
        Set<String> dates = new HashSet<>();
        try (times) {
            dayFirst = firstTimestamp == null || !firstTimestamp.ambiguousOrder() || isDayFirst(times, dates);
        }
        ambiguousDates = dates.size();
        unix = firstTimestamp == null && isUnixTime(first);
        String words = Heading.toWords(name);
        boolean millis = words.matches("(.* )?(ms|millis|milliseconds)");
        counter = firstTimestamp == null && !unix && !millis && !words.matches("(.* )?(s|secs?|seconds)");
        microsExponent = unix
                ? 6 - unixDecimals(first)
                : millis ? 3 : counter && first.length() > 12 && first.matches("\\d+") ? 0 : 6;
        if (firstTimestamp == null && interval != null && decimal(first) == null) {
            throw table.error("\"" + first + "\" is not a time. Write it like 2026-03-14T10:00:00, or choose another"
                    + " --time-column.");
        }
        if (counter && interval != null) {
            throw table.error("--interval needs times, but \"" + first + "\" may be a count of anything. Leave"
                    + " --interval out, choose another --time-column, or name the column \"seconds\" or \"millis\".");
        }
    }

    /** The times in one column, in a date's and a time of day's, or in {@link CalendarColumns}. */
    static TimeAxis of(Table table, List<Integer> columns, @Nullable Duration interval) {
        String first = table.sample().stream()
                .map(row -> text(row, columns))
                .filter(text -> CellKind.of(text) == (columns.size() > 1 ? CellKind.TIME : table.kind(columns.get(0))))
                .findFirst()
                .orElse(text(table.sample().get(0), columns));
        Table.Pass rows = table.pass();
        TimeTexts times = new TimeTexts() {
            @Override
            public @Nullable String next() {
                Row row = rows.next();
                return row == null ? null : text(row, columns);
            }

            @Override
            public void close() {
                rows.close();
            }
        };
        boolean timestamps = CellKind.of(first) == CellKind.TIME || table.kind(columns.get(0)) == CellKind.TIME;
        return new TimeAxis(table, table.name(columns.get(0)), first, timestamps, times, interval);
    }

    static String text(Row row, List<Integer> columns) {
        String first = row.cell(columns.get(0));
        if (columns.size() == 1) {
            return first;
        }
        boolean year = first.length() == 4; // no date is as short
        return year ? CalendarColumns.text(row, columns) : first + " " + row.cell(columns.get(1));
    }

    /** Looks for a date that can be read in only one way. Without one, it leaves all the dates in {@code doubts}. */
    private static boolean isDayFirst(TimeTexts times, Set<String> ambiguous) {
        for (String text = times.next(); text != null; text = times.next()) {
            Timestamp dayFirst = Timestamp.parse(text, true);
            if ((dayFirst == null) != (Timestamp.parse(text, false) == null)) {
                ambiguous.clear();
                return dayFirst != null;
            }
            if (dayFirst != null) {
                ambiguous.add(dayFirst.date());
            }
        }
        return true;
    }

    /** Whether a number is a time from 2001 to 2100, in seconds, milliseconds, microseconds or nanoseconds. */
    static boolean isUnixTime(String cell) {
        return unixDecimals(cell) >= 0;
    }

    private static int unixDecimals(String cell) {
        BigDecimal number = decimal(cell);
        for (int decimals = 0; number != null && decimals <= 9; decimals += 3) {
            double seconds = number.scaleByPowerOfTen(-decimals).doubleValue();
            if (seconds >= 1e9 && seconds < 4.1e9) {
                return decimals;
            }
        }
        return -1;
    }

    private static @Nullable BigDecimal decimal(String cell) {
        try {
            BigDecimal number = new BigDecimal(cell.replace(',', '.'));
            return Math.abs(number.scale()) < 100 ? number : null;
        } catch (NumberFormatException e) {
            return null;
        }
    }

    /** The time in a cell, in microseconds (millionths, for a counter). {@code text} may add a time of day. */
    long micros(String text, Row row, int column) {
        if (firstTimestamp == null) {
            BigDecimal number = decimal(text);
            BigDecimal micros = number == null ? null : number.scaleByPowerOfTen(microsExponent);
            if (micros != null && Math.abs(micros.doubleValue()) < 4e18) {
                return micros.setScale(0, RoundingMode.HALF_EVEN).longValue();
            }
        } else {
            Timestamp timestamp = Timestamp.parse(text, dayFirst);
            if (timestamp != null && timestamp.date().isEmpty() == isTimeOfDay()) {
                if (timestamp.hasZone() != firstTimestamp.hasZone()) {
                    throw table.error(
                            row,
                            column,
                            (timestamp.hasZone() ? "has a" : "has no")
                                    + " time zone, unlike the first time. Write all the times in one way.");
                }
                return timestamp.micros();
            }
        }
        throw table.error(
                row,
                column,
                (text.equals(row.cell(column)) ? "" : "(in full, \"" + text + "\") ")
                        + "is not a time. Write it like 2026-03-14T10:00:00, remove the row,"
                        + " or choose another --time-column.");
    }

    /** With an interval, the number of the bin that holds this time; otherwise the time itself. */
    long key(long micros) {
        return isBinned() ? Math.floorDiv(micros, binMicros) : micros;
    }

    boolean isBinned() {
        return binMicros > 0;
    }

    boolean isCounter() {
        return counter;
    }

    boolean isTimeOfDay() {
        return firstTimestamp != null && firstTimestamp.date().isEmpty();
    }

    /** The time between two keys that lie this far apart. */
    Duration duration(long keys) {
        return Duration.of(isBinned() ? keys * binMicros : keys, ChronoUnit.MICROS);
    }

    /** Whether the distances between times are known, and not only their order. */
    boolean isUnambiguous() {
        return ambiguousDates <= 1;
    }

    /** To be called before times are sorted or binned. */
    void requireUnambiguous() {
        if (firstTimestamp != null && !isUnambiguous()) {
            throw table.error("\"" + firstTimestamp.date() + "\" may have the day or the month first, and no other date"
                    + " settles it. Write the dates like 2026-03-14.");
        }
    }

    void checkSpan(long firstBin, long bin, long rows, int line) {
        if (bin - firstBin > Math.max(ALWAYS_ALLOWED_BINS, MAX_BINS_PER_ROW * rows)) {
            throw table.error(
                    line,
                    "the times run from " + binLabel(firstBin) + " to " + binLabel(bin)
                            + ", which leaves nearly every bin empty. Remove a stray time,"
                            + " or give a longer --interval.");
        }
    }

    /** The start of a bin: in UTC if the times have a zone, else as the file's clock shows it. */
    String binLabel(long bin) {
        long micros = bin * binMicros;
        if (firstTimestamp == null && !unix) {
            return BigDecimal.valueOf(micros, microsExponent)
                    .stripTrailingZeros()
                    .toPlainString();
        }
        String utc = Instant.EPOCH.plus(micros, ChronoUnit.MICROS).toString();
        String local = utc.substring(0, utc.length() - 1);
        String clock = local.substring(local.indexOf('T') + 1);
        if (firstTimestamp == null) {
            return utc;
        }
        if (isTimeOfDay()) {
            return clock;
        }
        if (ambiguousDates == 1 && !firstTimestamp.hasZone()) {
            return firstTimestamp.date() + " " + clock;
        }
        return firstTimestamp.hasZone() ? utc : local;
    }
}
