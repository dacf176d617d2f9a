package io.meanmesh.hal.device;

import java.util.List;

/**
 * The unit that a sysfs file's name implies, by the kernel's ABI documents sysfs-class-thermal, sysfs-class-hwmon and
 * sysfs-bus-iio.
 *
 * @param fileNamePattern a regular expression for the file names that have this unit
 * @param exponent the power of ten that converts the file's number to the unit {@code symbol}
 */
record SysfsUnit(String fileNamePattern, int exponent, String symbol) {
    private static final SysfsUnit UNKNOWN = new SysfsUnit(".*", 0, "");
    private static final List<SysfsUnit> KNOWN = List.of(
            new SysfsUnit("temp|temperature", -3, "°C"),
            hwmon("temp", -3, "°C"),
            hwmon("in", -3, "V"),
            hwmon("curr", -3, "A"),
            hwmon("power", -6, "W"),
            hwmon("energy", -6, "J"),
            hwmon("humidity", -3, "%RH"),
            hwmon("fan", 0, "rpm"),
            iio("temp", -3, "°C"),
            iio("voltage", -3, "V"),
            iio("current", -3, "A"),
            iio("power", -3, "W"),
            iio("pressure", 3, "Pa"),
            iio("humidityrelative", -3, "%RH"),
            iio("illuminance", 0, "lx"),
            iio("accel", 0, "m/s²"),
            iio("anglvel", 0, "rad/s"),
            iio("magn", 0, "G"),
            iio("resistance", 0, "Ω"),
            iio("distance", 0, "m"),
            iio("concentration", 0, "%"),
            iio("massconcentration", 0, "µg/m³"));

    private static SysfsUnit hwmon(String type, int exponent, String symbol) {
        return new SysfsUnit(type + "\\d+_(input|average)", exponent, symbol);
    }

    private static SysfsUnit iio(String type, int exponent, String symbol) {
        return new SysfsUnit("in_" + type + "\\d*([-_].+)?_(input|raw)", exponent, symbol);
    }

    static SysfsUnit of(String fileName) {
        return KNOWN.stream()
                .filter(unit -> fileName.matches(unit.fileNamePattern))
                .findFirst()
                .orElse(UNKNOWN);
    }
}
