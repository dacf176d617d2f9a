package io.meanmesh.hal.device;

import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/**
 * The unit that a sysfs file's name implies, by the kernel's ABI documents sysfs-class-thermal, sysfs-class-hwmon and
 * sysfs-bus-iio.
 *
 * @param fileNamePattern a regular expression for the file names that have this unit
 * @param exponent the power of ten that converts the file's number to the unit {@code symbol}
 */
record SysfsUnit(String fileNamePattern, int exponent, String symbol) {
    /** More than any percentage, temperature in °C or air pressure in kPa that these chips measure. */
    private static final double MAX_WHOLE_UNITS = 200;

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

    /**
     * Converts an IIO value to the ABI's unit, for the drivers that keep to another. By Linux 5.9 and 6.12, the
     * BME680's gives humidity in percent, and gave pressure in hPa at first. The HTS221's gives percent and whole
     * degrees.
     */
    static BigDecimal mend(Path file, BigDecimal value) throws SensorException {
        Path nameFile = file.resolveSibling("name");
        String channel = String.valueOf(file.getFileName());
        String driver = channel.startsWith("in_") && Files.isRegularFile(nameFile)
                ? KernelFile.readText(nameFile).toLowerCase(Locale.ROOT)
                : "";
        boolean bme680 = driver.startsWith("bme68");
        boolean hts221 = driver.startsWith("hts221");
        // The two units' ranges do not overlap, so a kernel that has been mended is read rightly too.
        boolean small = value.abs().doubleValue() < MAX_WHOLE_UNITS;
        if (small
                && (((bme680 || hts221) && channel.startsWith("in_humidityrelative"))
                        || (hts221 && channel.startsWith("in_temp")))) {
            return value.scaleByPowerOfTen(3);
        }
        return bme680 && !small && channel.startsWith("in_pressure") ? value.scaleByPowerOfTen(-1) : value;
    }
}
