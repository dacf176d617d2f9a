package io.meanmesh.datasets.table;

import io.meanmesh.hal.Units;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds the units that a file states: in names, in a row of their own, or after its numbers. */
public final class StatedUnits {
    /** Those that {@link Units} does not know, in lower case. */
    private static final Pattern OTHERS =
            Pattern.compile("[mµμuk]?[va]|[mk]?wh?|w/m\\^?[2²]|m/s|km/h|mph|kn|[mck]?m|dba?|dbm|ppb|bar|psi|mmhg|"
                    + "k?hz|rpm|m\\^?[3³]/m\\^?[3³]|[mµμud]s/c?m|m?g/(m\\^?[3³]|l)|k?g|°|deg(rees)?|[km]?ohms?|[km]?ω");

    private static final Pattern BRACKETED = Pattern.compile("[(\\[]([^()\\[\\]]+)[)\\]]");
    private static final Pattern DEGREES =
            Pattern.compile("(?i)(?:[°º]\\h?|(?<!\\p{L})deg[ _]?|temp[\\w.]*[_ ])([cf])(?![\\p{L}\\d])");
    private static final Pattern AFTER_COMMA = Pattern.compile(", ([^ ,(]+)(?: \\(.*)?$");
    private static final Pattern NUMBER_AND_UNIT = Pattern.compile("([-+−]?\\d(?:[\\d.,]*\\d)?)\\h*(\\D.{0,9})");

    private StatedUnits() {}

    public static boolean isKnown(String unit) {
        return Units.symbol(unit).isPresent()
                || OTHERS.matcher(unit.toLowerCase(Locale.ROOT)).matches();
    }

    /**
     * The known unit in a name such as "roof (°C)", "Temp, °F (probe 2)" or "temperature_C"; empty if there is none.
     */
    public static String inName(String name) {
        Matcher degrees = DEGREES.matcher(name);
        return Stream.concat(
                        BRACKETED.matcher(name).results(),
                        AFTER_COMMA.matcher(name).results())
                .map(found -> found.group(1).strip())
                .filter(StatedUnits::isKnown)
                .findFirst()
                .orElseGet(() -> degrees.find() ? "°" + degrees.group(1).toUpperCase(Locale.ROOT) : "");
    }

    /** The unit in a cell such as "20.5 °C"; empty for any other cell. */
    public static String inCell(String cell) {
        if (cell.isEmpty() || (cell.charAt(cell.length() - 1) <= '9' && !cell.endsWith("%") && cell.indexOf('/') < 0)) {
            return "";
        }
        Matcher parts = NUMBER_AND_UNIT.matcher(cell);
        // "4f" is more likely damage than Fahrenheit.
        return parts.matches() && isKnown(parts.group(2)) && !cell.matches(".*\\d[a-z]") ? parts.group(2) : "";
    }

    static String withoutUnit(String cell) {
        return cell.substring(0, cell.length() - inCell(cell).length()).replaceFirst("\\h+$", "");
    }

    /** The same text for all spellings of one unit. */
    public static String canonical(String unit) {
        return Units.symbol(unit).orElse(unit.replace(" ", "").replace('μ', 'µ'));
    }
}
