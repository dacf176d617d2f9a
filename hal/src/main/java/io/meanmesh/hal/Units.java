package io.meanmesh.hal;

import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** Tells whether two spellings mean the same unit. */
public final class Units {
    /** Each unit's symbol, and its other spellings in lower case, with no spaces. */
    private static final List<List<String>> SPELLINGS = List.of(
            List.of(
                    "°C",
                    "c",
                    "ºc",
                    "℃",
                    "degc",
                    "deg_c",
                    "degreec",
                    "degreesc",
                    "celsius",
                    "degreecelsius",
                    "degreescelsius",
                    "*c",
                    "oc"),
            List.of(
                    "°F",
                    "f",
                    "ºf",
                    "℉",
                    "degf",
                    "deg_f",
                    "degreef",
                    "degreesf",
                    "fahrenheit",
                    "degreesfahrenheit",
                    "*f"),
            List.of("K", "kelvin", "°k"),
            List.of("Pa", "pascal", "pascals"),
            List.of("hPa", "mbar", "mb", "millibar", "hectopascal"),
            List.of("kPa"),
            List.of("inHg"),
            List.of("%", "%rh", "rh%", "rh", "percent", "%r.h."),
            List.of("V", "volt", "volts"),
            List.of("lx", "lux"),
            List.of("ppm"),
            List.of("µg/m³", "μg/m³", "ug/m3", "µg/m3", "μg/m3", "ug/m³", "ug/m^3"));

    private Units() {}

    /** The usual symbol of a unit that is known; empty for any other. */
    public static Optional<String> symbol(String unit) {
        String key = unit.toLowerCase(Locale.ROOT).replaceAll("[\\s\\u00a0]", "");
        return SPELLINGS.stream()
                .filter(names -> names.stream().anyMatch(key::equalsIgnoreCase))
                .map(names -> names.get(0))
                .findFirst();
    }

    /** The same text for all spellings of one unit. */
    public static String canonical(String unit) {
        return symbol(unit).orElse(unit.strip());
    }
}
