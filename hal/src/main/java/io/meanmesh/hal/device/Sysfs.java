package io.meanmesh.hal.device;

import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The driver for any sensor that has a kernel driver. It reads a thermal, hwmon or IIO file that holds one number. */
final class Sysfs implements Driver {
    private static final String SYNTAX = "sysfs:FILE[:SCALE], such as sysfs:/sys/class/thermal/thermal_zone0/temp";

    private final Path file;
    private final String name;
    /** Whether the file holds an IIO channel's raw counts, whose offset and scale are in files beside it. */
    private final boolean raw;
    // Decimal, so that 48312 thousandths are 48.312 and not 48.312000000000005.
    private final BigDecimal scale;
    private final boolean scaleGiven;
    private final String unit;

    private Sysfs(Path file, @Nullable BigDecimal givenScale) {
        this.file = file;
        name = String.valueOf(file.getFileName());
        raw = name.matches("in_.+_raw");
        SysfsUnit known = SysfsUnit.of(name);
        BigDecimal defaultScale = BigDecimal.ONE.scaleByPowerOfTen(known.exponent());
        scaleGiven = givenScale != null;
        scale = givenScale != null ? givenScale : defaultScale;
        unit = givenScale == null || (!raw && givenScale.compareTo(defaultScale) == 0) ? known.symbol() : "";
    }

    /** Parses a spec. IIO folders have colons in their names, so only a number after the last colon is a scale. */
    static Sysfs of(SensorSpec spec) {
        String fieldsText = spec.fieldsText();
        if (fieldsText.isEmpty() || fieldsText.startsWith(":") || fieldsText.endsWith(":")) {
            throw spec.syntaxError(SYNTAX);
        }
        int colon = fieldsText.lastIndexOf(':');
        if (colon < 0 || Files.exists(spec.file(fieldsText))) {
            return new Sysfs(spec.file(fieldsText), null);
        }
        Path file = spec.file(fieldsText.substring(0, colon));
        String last = fieldsText.substring(colon + 1);
        if (KernelFile.isNumber(last) && new BigDecimal(last).signum() != 0) {
            return new Sysfs(file, new BigDecimal(last));
        }
        if (last.matches("[-+\\d.,]+") || Files.isRegularFile(file)) {
            throw spec.error("the scale is \"" + last + "\". Give a number other than 0, such as 0.001.");
        }
        return new Sysfs(spec.file(fieldsText), null);
    }

    @Override
    public double read(long tick) throws SensorException {
        BigDecimal value = readDecimal(file);
        if (raw && !scaleGiven) {
            Optional<Path> offset = findAttribute("_offset");
            Path factor = findAttribute("_scale")
                    .orElseThrow(() -> new SensorException(
                            Reason.NO_DATA,
                            file + " holds counts, and has no scale file beside it. Give a scale: sysfs:" + file
                                    + ":1 takes the counts as they are."));
            value = value.add(offset.isPresent() ? readDecimal(offset.get()) : BigDecimal.ZERO)
                    .multiply(readDecimal(factor));
        }
        return (scaleGiven ? value : SysfsUnit.mend(file, value))
                .multiply(scale)
                .doubleValue();
    }

    private static BigDecimal readDecimal(Path file) throws SensorException {
        return BigDecimal.valueOf(KernelFile.readNumber(file));
    }

    /** An IIO channel's own attribute, or else the one that it shares with all of its type. */
    private Optional<Path> findAttribute(String suffix) {
        String channel = name.substring(0, name.length() - "_raw".length());
        String type = channel.replaceFirst("^(in_[^_]+).*", "$1").replaceAll("\\d", "");
        return List.of(channel, type).stream()
                .map(prefix -> file.resolveSibling(prefix + suffix))
                .filter(Files::exists)
                .findFirst();
    }

    @Override
    public String unit() {
        return unit;
    }

    /** The files of one chip share a folder. */
    @Override
    public String device() {
        return file.resolveSibling("").toString();
    }
}
