package io.meanmesh.datasets.table;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A date, a time of day, or both, parsed from a cell.
 *
 * @param micros microseconds since the Unix epoch, taking a time without a zone as UTC; since midnight if there is no
 *     date
 * @param date the date as written; empty where there is none
 * @param ambiguousOrder whether the date has the form of 01/02/2026, which may have the day or the month first
 */
public record Timestamp(long micros, String date, boolean hasTimeOfDay, boolean hasZone, boolean ambiguousOrder) {
    public static final long MICROS_PER_SECOND = 1_000_000;
    public static final long MICROS_PER_DAY = 86_400 * MICROS_PER_SECOND;

    private static final List<String> MONTHS =
            List.of("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec");
    private static final String MONTH = "(?:" + String.join("|", MONTHS) + ")[a-z]*";
    private static final Pattern FORMAT = Pattern.compile(
            "(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?(?<date>"
                    + "(?<year>\\d{4})[-/.](?<month>\\d\\d?)(?:[-/.](?<day>\\d\\d?))?"
                    + "|(?<first>\\d\\d?)(?<mark>[-/.])(?<second>\\d\\d?)\\k<mark>(?<last>\\d{4}|\\d\\d)"
                    + "|(?:(?<before>\\d\\d?)\\.?[- /])?(?<name>" + MONTH + ")\\.?[- /]"
                    + "(?:(?<after>\\d\\d?),? )?(?<named>\\d{4}|\\d\\d))?"
                    + "(?:(?:^|T|_|,? +)(?<h>\\d{1,3}):(?<m>\\d\\d)(?::(?<s>\\d\\d)(?:[.,](?<part>\\d{1,9}))?)?"
                    + "(?:\\h?(?<half>[ap])\\.?m\\.?)?"
                    + " ?(?<utc>Z|UTC|GMT)?(?<offset>[-+]\\d\\d(?::?\\d\\d)?)?(?: UTC)?)?",
            Pattern.CASE_INSENSITIVE);
    private static final Pattern COMPACT_DATE = Pattern.compile("(19|20)\\d{6}(\\d\\d){0,3}");
    private static final String ISO_TEMPLATE = "0000-00-00 00:00:00";

    static boolean isTimestamp(String cell) {
        return parse(cell, true) != null || parse(cell, false) != null;
    }

    /**
     * Whether a cell is a date in digits alone, such as 20260314. A reading can look like one by chance, so callers
     * should require it of most of a column.
     */
    static boolean isCompactDate(String cell) {
        return COMPACT_DATE.matcher(cell).matches() && parse(cell, true) != null;
    }

    /** A cheap test that spares most text the cost of {@link TimestampNormalizer}. */
    private static boolean mayBeTimestamp(String cell) {
        return cell.length() >= 8 && cell.chars().filter(Character::isDigit).count() >= 3;
    }

    /** Parses a cell, or returns null. {@code dayFirst} applies to dates with slashes or dashes and the year last. */
    public static @Nullable Timestamp parse(String cell, boolean dayFirst) {
        Timestamp iso = parseIso(cell);
        if (iso != null) {
            return iso;
        }
        Matcher parts = FORMAT.matcher(cell);
        if (!parts.matches()
                && !(mayBeTimestamp(cell)
                        && parts.reset(TimestampNormalizer.normalize(cell)).matches())) {
            return null;
        }
        String date = parts.group("date");
        boolean hasTimeOfDay = parts.group("h") != null;
        if (date == null && !hasTimeOfDay) {
            return null;
        }
        try {
            long midnight = date == null ? 0 : date(parts, dayFirst).toEpochDay() * MICROS_PER_DAY;
            return new Timestamp(
                    midnight + (hasTimeOfDay ? timeOfDayMicros(parts, date != null) : 0),
                    date == null ? "" : date,
                    hasTimeOfDay,
                    parts.group("utc") != null || parts.group("offset") != null,
                    parts.group("mark") != null && !parts.group("mark").equals("."));
        } catch (DateTimeException e) {
            return null;
        }
    }

    /** The fast path for ISO times without a zone. It returns null for anything else, which the pattern then tries. */
    private static @Nullable Timestamp parseIso(String cell) {
        int length = cell.length();
        if (length < ISO_TEMPLATE.length()
                || length == ISO_TEMPLATE.length() + 1
                || length > ISO_TEMPLATE.length() + 7) {
            return null;
        }
        for (int i = 0; i < length; i++) {
            char expected = i < ISO_TEMPLATE.length() ? ISO_TEMPLATE.charAt(i) : i == ISO_TEMPLATE.length() ? '.' : '0';
            char c = cell.charAt(i);
            if (expected == '0' ? c < '0' || c > '9' : c != expected && !(expected == ' ' && c == 'T')) {
                return null;
            }
        }
        long fraction = 0;
        for (int i = ISO_TEMPLATE.length() + 1; i < ISO_TEMPLATE.length() + 7; i++) {
            fraction = 10 * fraction + (i < length ? cell.charAt(i) - '0' : 0);
        }
        try {
            LocalDateTime time = LocalDateTime.of(
                    Integer.parseInt(cell, 0, 4, 10),
                    Integer.parseInt(cell, 5, 7, 10),
                    Integer.parseInt(cell, 8, 10, 10),
                    Integer.parseInt(cell, 11, 13, 10),
                    Integer.parseInt(cell, 14, 16, 10),
                    Integer.parseInt(cell, 17, 19, 10));
            return new Timestamp(
                    time.toEpochSecond(ZoneOffset.UTC) * MICROS_PER_SECOND + fraction,
                    cell.substring(0, 10),
                    true,
                    false,
                    false);
        } catch (DateTimeException e) {
            return null;
        }
    }

    private static LocalDate date(Matcher parts, boolean dayFirst) {
        if (parts.group("year") != null) {
            return LocalDate.of(number(parts, "year", 0), number(parts, "month", 0), number(parts, "day", 1));
        }
        if (parts.group("name") != null) {
            int month = MONTHS.indexOf(parts.group("name").substring(0, 3).toLowerCase(Locale.ROOT)) + 1;
            return LocalDate.of(year(parts, "named"), month, number(parts, "before", number(parts, "after", 1)));
        }
        int first = number(parts, "first", 0);
        int second = number(parts, "second", 0);
        return dayFirst || parts.group("mark").equals(".")
                ? LocalDate.of(year(parts, "last"), second, first)
                : LocalDate.of(year(parts, "last"), first, second);
    }

    private static int year(Matcher parts, String group) {
        int year = number(parts, group, 0);
        return year >= 100 ? year : year + (year < 69 ? 2000 : 1900); // as POSIX reads two digits
    }

    private static long timeOfDayMicros(Matcher parts, boolean hasDate) {
        int hour = number(parts, "h", 0);
        int minute = number(parts, "m", 0);
        int second = number(parts, "s", 0);
        String amPm = parts.group("half");
        if (minute > 59 || second > 60 || (hasDate && hour > 24) || (amPm != null && hour > 12)) {
            throw new DateTimeException("no such time of day");
        }
        if (amPm != null) {
            hour = hour % 12 + (amPm.equalsIgnoreCase("p") ? 12 : 0);
        }
        String offset = parts.group("offset");
        String fraction = parts.group("part");
        long seconds = hour * 3600L + minute * 60L + second;
        return (seconds - (offset == null ? 0 : ZoneOffset.of(offset).getTotalSeconds())) * MICROS_PER_SECOND
                + (fraction == null ? 0 : Long.parseLong((fraction + "00000").substring(0, 6)));
    }

    private static int number(Matcher parts, String group, int defaultValue) {
        String digits = parts.group(group);
        return digits == null ? defaultValue : Integer.parseInt(digits);
    }
}
