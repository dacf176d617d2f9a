package io.meanmesh.datasets.time;

import io.meanmesh.datasets.table.CellKind;
import io.meanmesh.datasets.table.Heading;
import io.meanmesh.datasets.table.Row;
import io.meanmesh.datasets.table.Table;
import io.meanmesh.datasets.table.Timestamp;
import io.meanmesh.hal.BadInputException;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Converts a file's times into keys that sort, and keys back into labels. The file's first time decides how all are
 * read: as timestamps, as Unix times, as elapsed seconds or milliseconds, or as a plain counter.
 */
public final class TimeAxis {
    /** More bins than this for each row suggest a stray time or a mistyped interval, and are refused. */
    private static final long MAX_BINS_PER_ROW = 1000;

    /** This many bins are cheap to go through, so they are allowed however few the rows. */
    private static final long ALWAYS_ALLOWED_BINS = 100_000;

    // September 2001 to late 2099. A number in this range is unlikely to be anything but a Unix time.
    private static final double MIN_UNIX_SECONDS = 1e9;
    private static final double MAX_UNIX_SECONDS = 4.1e9;

    /** Under half the range of a long, so that the difference of two times cannot overflow. */
    private static final double MAX_MICROS = 4e18;

    /** A counter is kept in millionths, unless it has more digits than this and so could pass {@link #MAX_MICROS}. */
    private static final int MAX_SCALED_COUNTER_DIGITS = 12;

    /** Refuses numbers such as 1e999999, which would be slow to rescale. */
    private static final int MAX_DECIMAL_SCALE = 100;

    private final Table table;
    private final DaylightSaving daylightSaving;
    /** The width of a bin; 0 without {@code --interval}. */
    private final long binMicros;
    /** The first time, whose form the others must share; null if the times are plain numbers. */
    private final @Nullable Timestamp firstTimestamp;

    private final boolean dayFirst;
    /** How many different dates the file has, if none shows whether the day or the month is first; else 0. */
    private final int ambiguousDates;
    /** The power of ten that converts a time written as a number to microseconds. */
    private final int microsExponent;

    private final boolean unix;
    private final boolean counter;

    /**
     * Works out how to read the times.
     *
     * @param name the name of the time column, which may give a unit
     * @param first the first time, as written
     * @param timestamps whether the times are dates or times of day, and not plain numbers
     * @param times gives each as written, then null; read only as far as it takes to tell days from months
     */
    public TimeAxis(
            Table table,
            String name,
            String first,
            boolean timestamps,
            Supplier<@Nullable String> times,
            TimeOptions options) {
        this.table = table;
        daylightSaving = options.daylightSaving();
        Duration interval = options.interval();
        Boolean givenDayFirst = options.dayFirst();
        binMicros = interval == null ? 0 : interval.toNanos() / 1000;
        Timestamp asDayFirst = Timestamp.parse(first, true);
        firstTimestamp = !timestamps ? null : asDayFirst != null ? asDayFirst : Timestamp.parse(first, false);
        Set<String> dates = new HashSet<>();

        dayFirst = givenDayFirst != null
                ? givenDayFirst
                : firstTimestamp == null || !firstTimestamp.ambiguousOrder() || isDayFirst(times, dates);
        ambiguousDates = dates.size();
        unix = firstTimestamp == null && isUnixTime(first);
        String words = Heading.toWords(name);
        boolean millis = words.matches("(.* )?(ms|millis|milliseconds)");
        counter = firstTimestamp == null && !unix && !millis && !words.matches("(.* )?(s|secs?|seconds)");
        microsExponent = unix
                ? 6 - unixDecimals(first)
                : millis ? 3 : counter && first.length() > MAX_SCALED_COUNTER_DIGITS && first.matches("\\d+") ? 0 : 6;
        if (firstTimestamp == null && interval != null && decimal(first) == null) {
            throw table.error("\"" + first + "\" is not a time. Write it like 2026-03-14T10:00:00, or choose another"
                    + " --time-column.");
        }
        if (counter && interval != null) {
            throw table.error("--interval needs times, but \"" + first + "\" may be a count of anything. Leave"
                    + " --interval out, choose another --time-column, or name the column \"seconds\" or \"millis\".");
        }
    }

    /** The axis for times in one column, in a date column and a time-of-day column, or in {@link CalendarColumns}. */
    public static TimeAxis of(Table table, List<Integer> columns, TimeOptions options) {
        String first = table.sample().stream()
                .map(row -> text(row, columns))
                .filter(text -> CellKind.of(text) == (columns.size() > 1 ? CellKind.TIME : table.kind(columns.get(0))))
                .findFirst()
                .orElse(text(table.sample().get(0), columns));

        boolean timestamps = CellKind.of(first) == CellKind.TIME || table.kind(columns.get(0)) == CellKind.TIME;
        try (Table.Pass rows = table.pass()) {
            Supplier<@Nullable String> times = () -> {
                Row row = rows.next();
                return row == null ? null : text(row, columns);
            };
            String example =
                    timestamps ? first : firstUnixTime(table, columns.get(0)).orElse(first);
            return new TimeAxis(table, table.name(columns.get(0)), example, timestamps, times, options);
        }
    }

    /** The first Unix time in a column whose other numbers are far smaller, as those of a clock that was never set. */
    static Optional<String> firstUnixTime(Table table, int column) {
        List<String> cells =
                table.sample().stream().map(row -> row.cell(column)).toList();
        double latest = cells.stream()
                .mapToDouble(Table::parse)
                .filter(Double::isFinite)
                .max()
                .orElse(0);
        // A counter that grows into the range of Unix times has numbers between these.
        Predicate<String> late = cell -> Table.parse(cell) > latest / 3;
        return cells.stream().allMatch(late.or(cell -> Table.parse(cell) < latest / 100))
                ? cells.stream().filter(late).filter(TimeAxis::isUnixTime).findFirst()
                : Optional.empty();
    }

    /** A row's time as one text, joined from its columns. */
    public static String text(Row row, List<Integer> columns) {
        String first = row.cell(columns.get(0));
        if (columns.size() == 1) {
            return first;
        }
        boolean year = first.length() == 4 || columns.size() > 2; // no date is as short
        return year ? CalendarColumns.text(row, columns) : first + " " + row.cell(columns.get(1));
    }

    /**
     * Looks for a date that can be read in only one way. If there is none, it assumes day first and leaves all the
     * dates in {@code ambiguous}.
     */
    private static boolean isDayFirst(Supplier<@Nullable String> times, Set<String> ambiguous) {
        for (String text = times.get(); text != null; text = times.get()) {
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

    /** 0, 3, 6 or 9 for a Unix time in seconds, milliseconds, microseconds or nanoseconds; otherwise −1. */
    private static int unixDecimals(String cell) {
        BigDecimal number = decimal(cell);
        for (int decimals = 0; number != null && decimals <= 9; decimals += 3) {
            double seconds = number.scaleByPowerOfTen(-decimals).doubleValue();
            if (seconds >= MIN_UNIX_SECONDS && seconds < MAX_UNIX_SECONDS) {
                return decimals;
            }
        }
        return -1;
    }

    private static @Nullable BigDecimal decimal(String cell) {
        try {
            BigDecimal number = new BigDecimal(cell.replace(',', '.'));
            return Math.abs(number.scale()) < MAX_DECIMAL_SCALE ? number : null;
        } catch (NumberFormatException e) {
            return null;
        }
    }

    /** The time in a cell, in microseconds (millionths, for a counter). {@code text} may add a time of day. */
    public long micros(String text, Row row, int column) {
        if (firstTimestamp == null) {
            BigDecimal number = decimal(text);
            BigDecimal micros = number == null ? null : number.scaleByPowerOfTen(microsExponent);
            if (micros != null && Math.abs(micros.doubleValue()) < MAX_MICROS) {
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

    /** Reads one node's times, in the order of its rows. */
    public final class Series {
        private final DaylightSaving.Clock clock = daylightSaving.new Clock();

        /** As {@link TimeAxis#micros}, but in UTC if the user has given a zone. */
        public long next(String text, Row row, int column) {
            long micros = micros(text, row, column);
            try {
                return isLocal() ? clock.next(micros) : micros;
            } catch (DateTimeException e) {
                throw table.error(
                        row,
                        column,
                        e.getMessage() + ". If the clock never changes, give its offset, as in"
                                + " --time-zone +01:00.");
            }
        }
    }

    private boolean isLocal() {
        return firstTimestamp != null && firstTimestamp.hasTimeOfDay() && !firstTimestamp.hasZone() && !isTimeOfDay();
    }

    private boolean hasZone() {
        return unix || (firstTimestamp != null && firstTimestamp.hasZone()) || (isLocal() && daylightSaving.hasZone());
    }

    /** Whether the times are dates, and not counts from some start. */
    public boolean hasDates() {
        return unix || (firstTimestamp != null && !isTimeOfDay());
    }

    /** With an interval, the number of the bin that holds this time; otherwise the time itself. */
    public long key(long micros) {
        return isBinned() ? Math.floorDiv(micros, binMicros) : micros;
    }

    /** When the tick of a key starts, in microseconds. */
    public long start(long key) {
        return isBinned() ? key * binMicros : key;
    }

    public boolean isBinned() {
        return binMicros > 0;
    }

    public boolean isCounter() {
        return counter;
    }

    public boolean isTimeOfDay() {
        return firstTimestamp != null && firstTimestamp.date().isEmpty();
    }

    /** The time between two keys that lie this far apart. */
    public Duration duration(long keys) {
        return Duration.of(isBinned() ? keys * binMicros : keys, ChronoUnit.MICROS);
    }

    /** Whether the distances between times are known. They are not if days and months could be swapped. */
    public boolean isUnambiguous() {
        return ambiguousDates <= 1;
    }

    /** Whether no date has shown if the day or the month comes first. */
    public boolean isOrderOpen() {
        return ambiguousDates > 0;
    }

    /** Which comes first, where this file has dates of that form and has settled it; else null. */
    public @Nullable Boolean settledDayFirst() {
        boolean settled = firstTimestamp != null && firstTimestamp.ambiguousOrder() && !isOrderOpen();
        return settled ? dayFirst : null;
    }

    /** What kind of times these are. Those of two files can be compared only if that is the same. */
    public String kind() {
        return hasZone()
                ? "times with a zone"
                : isTimeOfDay()
                        ? "times of day with no date"
                        : firstTimestamp != null ? "times with no zone" : counter ? "a counter" : "elapsed times";
    }

    /** Refuses ambiguous dates. Call it before times are sorted or binned. */
    public void requireUnambiguous() {
        if (firstTimestamp != null && !isUnambiguous()) {
            throw table.error("\"" + firstTimestamp.date() + "\" may have the day or the month first, and no other date"
                    + " settles it. Give --date-order dmy or mdy.");
        }
    }

    /** Refuses a span of bins that is far too long for the number of rows. */
    public void checkSpan(long firstBin, long bin, long rows, Supplier<String> place) {
        if (bin - firstBin > Math.max(ALWAYS_ALLOWED_BINS, MAX_BINS_PER_ROW * rows)) {
            throw new BadInputException(
                    place.get() + ": the times run from " + binLabel(firstBin) + " to " + binLabel(bin)
                            + ", which leaves nearly every bin empty. Remove a stray time,"
                            + " or give a longer --interval.");
        }
    }

    /** The start of a bin: in UTC if the times have a zone, else as the file's clock shows it. */
    public String binLabel(long bin) {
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
        if (ambiguousDates == 1 && !hasZone()) {
            return firstTimestamp.date() + " " + clock;
        }
        return hasZone() ? utc : local;
    }
}
