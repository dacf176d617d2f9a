package io.meanmesh.hal.device;

import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Any sensor that has a kernel driver: a thermal, hwmon or IIO file with one number in it. */
final class Sysfs implements Driver {
    private static final String FORM = "sysfs:FILE[:SCALE], such as sysfs:/sys/class/thermal/thermal_zone0/temp";

    private final Path file;
    private final String name;
    private final boolean raw;
    // Decimal, so that 48312 thousandths are 48.312 and not 48.312000000000005.
    private final BigDecimal scale;
    private final boolean scaleGiven;
    private final String unit;

    private Sysfs(Path file, @Nullable BigDecimal given) {
        this.file = file;
        name = String.valueOf(file.getFileName());
        raw = name.matches("in_.+_raw");
        SysfsUnit known = SysfsUnit.of(name);
        BigDecimal usual = BigDecimal.ONE.scaleByPowerOfTen(known.exponent());
        scaleGiven = given != null;
        scale = given != null ? given : usual;
        unit = given == null || (!raw && given.compareTo(usual) == 0) ? known.symbol() : "";
    }

    /** IIO's folders have colons in their names, so only a number after the last colon is a scale. */
    static Sysfs of(SensorSpec spec) {
        String rest = spec.rest();
        if (rest.isEmpty() || rest.startsWith(":") || rest.endsWith(":")) {
            throw spec.notOfForm(FORM);
        }
        int colon = rest.lastIndexOf(':');
        if (colon < 0 || Files.exists(spec.file(rest))) {
            return new Sysfs(spec.file(rest), null);
        }
        Path file = spec.file(rest.substring(0, colon));
        String last = rest.substring(colon + 1);
        if (KernelFile.isNumber(last) && new BigDecimal(last).signum() != 0) {
            return new Sysfs(file, new BigDecimal(last));
        }
        if (last.matches("[-+\\d.,]+") || Files.isRegularFile(file)) {
            throw spec.error("the scale is \"" + last + "\". Give a number other than 0, such as 0.001.");
        }
        return new Sysfs(spec.file(rest), null);
    }

    @Override
    public double read(long tick) throws SensorException {
        BigDecimal value = decimal(file);
        if (raw && !scaleGiven) {
            Optional<Path> offset = attribute("_offset");
            Path factor = attribute("_scale")
                    .orElseThrow(() -> new SensorException(
                            Reason.NO_DATA,
                            file + " holds counts, and has no scale file beside it. Give a scale: sysfs:" + file
                                    + ":1 takes the counts as they are."));
            value = value.add(offset.isPresent() ? decimal(offset.get()) : BigDecimal.ZERO)
                    .multiply(decimal(factor));
        }
        return value.multiply(scale).doubleValue();
    }

    private static BigDecimal decimal(Path file) throws SensorException {
        return BigDecimal.valueOf(KernelFile.number(file));
    }

    /** An IIO channel's own attribute, or else the one that it shares with all of its type. */
    private Optional<Path> attribute(String suffix) {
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
}
