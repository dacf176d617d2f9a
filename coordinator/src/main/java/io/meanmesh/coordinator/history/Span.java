package io.meanmesh.coordinator.history;

import io.meanmesh.averaging.BadSettingException;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import org.jspecify.annotations.Nullable;

/** The times from one, which is in the span, to another, which is not. */
public record Span(long from, long to) {
    /** The start of the year 10000. Milliseconds that are mistaken for seconds lie beyond it. */
    private static final long LIMIT = 253_402_300_800_000L;

    public static final Span ALL = new Span(-LIMIT, LIMIT);

    /**
     * Reads two times, each ISO 8601 or Unix seconds. Null leaves that end open.
     *
     * @param dashes what stands before "from" and "to" in the user's names for them
     */
    public static Span parse(String dashes, @Nullable String from, @Nullable String to) {
        Span span = new Span(
                from == null ? ALL.from : time(dashes + "from", from), to == null ? ALL.to : time(dashes + "to", to));
        if (span.isEmpty()) {
            throw new BadSettingException(dashes + "from must be before " + dashes + "to.");
        }
        return span;
    }

    private static long time(String name, String text) {
        try {
            long millis = text.matches("-?\\d{1,15}(\\.\\d+)?")
                    ? new BigDecimal(text).movePointRight(3).longValue()
                    : instant(text).toEpochMilli();
            if (Math.abs(millis) >= LIMIT) {
                throw new BadSettingException(
                        name + ": \"" + text + "\" is beyond the year 9999. A number is in seconds, not milliseconds.");
            }
            return millis;
        } catch (DateTimeException | ArithmeticException e) {
            throw new BadSettingException(name + ": \"" + text + "\" is not a time. Write it as 2026-03-01,"
                    + " 2026-03-01T12:00:00Z, or Unix seconds.");
        }
    }

    /** With no offset, a time is in UTC, like all that meanmesh shows. */
    private static Instant instant(String text) {
        if (!text.matches(".*[Tt].*")) {
            return LocalDate.parse(text).atStartOfDay().toInstant(ZoneOffset.UTC);
        }
        return DateTimeFormatter.ISO_DATE_TIME.parseBest(text, OffsetDateTime::from, LocalDateTime::from)
                        instanceof OffsetDateTime zoned
                ? zoned.toInstant()
                : LocalDateTime.parse(text).toInstant(ZoneOffset.UTC);
    }

    public boolean isEmpty() {
        return from >= to;
    }

    public boolean contains(long time) {
        return from <= time && time < to;
    }

    /** The part that is in the other too. It may be empty. */
    public Span within(Span other) {
        return new Span(Math.max(from, other.from), Math.min(to, other.to));
    }

    /** The shortest span that holds both. */
    public Span union(Span other) {
        return isEmpty()
                ? other
                : other.isEmpty() ? this : new Span(Math.min(from, other.from), Math.max(to, other.to));
    }

    /** The last multiple of a width that is not after a time. */
    public static long floor(long time, long width) {
        return time - Math.floorMod(time, width);
    }
}
