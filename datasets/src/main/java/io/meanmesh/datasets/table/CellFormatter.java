package io.meanmesh.datasets.table;

import io.meanmesh.hal.BadInputException;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoField;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.CellType;

/** Turns a workbook's cells into text: numbers in full, whatever their format shows, and times in ISO form. */
final class CellFormatter {
    /**
     * A time this near a whole second is rounded to it. Times are stored as fractions of a day, and filling a column
     * down accumulates an error of about this size.
     */
    private static final int MAX_ROUNDING_MILLIS = 5;
    /** Below 1,000 hours, a cell formatted as a time alone is taken to hold no date. */
    private static final double MAX_TIME_ONLY_DAYS = 1000 / 24.0;

    /** The serial number of the day after 9999-12-31. */
    private static final int END_OF_DATES = 2_958_466;

    private record Format(boolean date, boolean timeOfDay, boolean fractions) {}

    private final String file;
    private final Map<Integer, Format> formats = new HashMap<>();

    CellFormatter(String file) {
        this.file = file;
    }

    String text(Cell cell) {
        if (cell.getType() == CellType.FORMULA && cell.getRawValue() == null) {
            throw new BadInputException(file + ", cell " + cell.getAddress() + ": the formula has no stored result."
                    + " Open the workbook in a spreadsheet program, and save it.");
        }
        if (!(cell.getValue() instanceof BigDecimal number)) {
            return cell.getText();
        }
        Integer id = cell.getDataFormatId();
        Format format = formats.computeIfAbsent(id == null ? 0 : id, key -> format(key, cell));
        double value = number.doubleValue();
        if ((format.date || format.timeOfDay) && value >= 0 && value < END_OF_DATES) {
            return time(cell, value, format);
        }
        return Double.isFinite(value)
                ? BigDecimal.valueOf(value).stripTrailingZeros().toPlainString()
                : cell.getText();
    }

    private static Format format(int id, Cell cell) {
        String code = cell.getDataFormatString();
        if (code == null) { // East Asian dates and times are built in, without a code
            boolean timeOfDay = id == 32 || id == 33;
            return new Format(!timeOfDay && ((id >= 27 && id <= 36) || (id >= 50 && id <= 58)), timeOfDay, false);
        }
        // Without literals, padding, colours and conditions: 0.0" days" is no date.
        String bare =
                code.toLowerCase(Locale.ROOT).replaceAll("\"[^\"]*\"|[\\\\_*].|\\[(?![hms]+])[^]]*]|general|am/pm", "");
        boolean timeOfDay = bare.matches(".*[hs].*");
        return new Format(bare.matches(timeOfDay ? ".*[dy].*" : ".*[dym].*"), timeOfDay, bare.contains(".0"));
    }

    private static String time(Cell cell, double days, Format format) {
        if (days < (format.date ? 1 : MAX_TIME_ONLY_DAYS)) {
            long millis = Math.round(days * 86_400_000);
            Duration timeOfDay = Duration.ofMillis(millis + roundingCorrection(millis, format));
            return String.format(
                            Locale.ROOT,
                            "%02d:%02d:%02d",
                            timeOfDay.toHours(),
                            timeOfDay.toMinutesPart(),
                            timeOfDay.toSecondsPart())
                    + (timeOfDay.toMillisPart() == 0
                            ? ""
                            : String.format(Locale.ROOT, ".%03d", timeOfDay.toMillisPart()));
        }
        LocalDateTime stored = cell.asDate();
        LocalDateTime time =
                stored.plus(roundingCorrection(stored.get(ChronoField.MILLI_OF_SECOND), format), ChronoUnit.MILLIS);
        return !format.timeOfDay && time.toLocalTime().equals(LocalTime.MIDNIGHT)
                ? time.toLocalDate().toString()
                : DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(time);
    }

    /** The milliseconds to add to reach a nearby whole second; 0 if none is near, or the format shows fractions. */
    private static long roundingCorrection(long millis, Format format) {
        long toSecond = Math.floorMod(500 - millis, 1000) - 500L;
        return !format.fractions && Math.abs(toSecond) <= MAX_ROUNDING_MILLIS ? toSecond : 0;
    }
}
