package io.meanmesh.hal.device;

import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The driver for any sensor that has a kernel driver. It reads a thermal, hwmon or IIO file that holds one number. */
final class Sysfs implements Driver {
    private static final String SYNTAX = "sysfs:FILE[:SCALE], such as sysfs:/sys/class/thermal/thermal_zone0/temp";
    private static final String CHIP_SYNTAX = "sysfs:chip=NAME/FILE[:SCALE], such as sysfs:chip=sht3x/temp1_input";
    private static final Pattern ON_CHIP = Pattern.compile(KernelChip.PREFIX + "([^/]+)/([^/:]+)(?::(.+))?");

    private final LinuxBuses buses;

    /** Null if the spec gives the file's path. */
    private final @Nullable KernelChip chip;

    /** With a chip, it is relative to that chip's folder. */
    private final Path path;

    private final String name;
    /** Whether the file holds an IIO channel's raw counts, whose offset and scale are in files beside it. */
    private final boolean raw;
    // Decimal, so that 48312 thousandths are 48.312 and not 48.312000000000005.
    private final BigDecimal scale;
    private final boolean scaleGiven;
    private final String unit;

    private final FileAge fileAge = new FileAge();
    private Duration age = Duration.ZERO;

    private Sysfs(LinuxBuses buses, @Nullable KernelChip chip, Path path, @Nullable BigDecimal givenScale) {
        this.buses = buses;
        this.chip = chip;
        this.path = path;
        name = String.valueOf(path.getFileName());
        raw = name.matches("in_.+_raw");
        SysfsUnit known = SysfsUnit.of(name);
        BigDecimal defaultScale = BigDecimal.ONE.scaleByPowerOfTen(known.exponent());
        scaleGiven = givenScale != null;
        scale = givenScale != null ? givenScale : defaultScale;
        unit = givenScale == null || (!raw && givenScale.compareTo(defaultScale) == 0) ? known.symbol() : "";
    }

    /** Parses a spec. IIO folders have colons in their names, so only a number after the last colon is a scale. */
    static Sysfs of(SensorSpec spec, LinuxBuses buses) {
        String fieldsText = spec.fieldsText();
        if (fieldsText.isEmpty() || fieldsText.startsWith(":") || fieldsText.endsWith(":")) {
            throw spec.syntaxError(SYNTAX);
        }
        if (fieldsText.startsWith(KernelChip.PREFIX)) {
            return onChip(spec, buses);
        }
        int colon = fieldsText.lastIndexOf(':');
        if (colon >= 0 && !Files.exists(spec.file(fieldsText))) {
            Path file = spec.file(fieldsText.substring(0, colon));
            String last = fieldsText.substring(colon + 1);
            if (KernelFile.isNumber(last) || last.matches("[-+\\d.,]+") || Files.isRegularFile(file)) {
                return new Sysfs(buses, null, file, scale(spec, last));
            }
        }
        return new Sysfs(buses, null, spec.file(fieldsText), null);
    }

    private static Sysfs onChip(SensorSpec spec, LinuxBuses buses) {
        Matcher parts = ON_CHIP.matcher(spec.fieldsText());
        if (!parts.matches()) {
            throw spec.syntaxError(CHIP_SYNTAX);
        }
        return new Sysfs(
                buses,
                KernelChip.parse(parts.group(1), buses),
                Path.of(parts.group(2)),
                parts.group(3) == null ? null : scale(spec, parts.group(3)));
    }

    private static BigDecimal scale(SensorSpec spec, String text) {
        if (!KernelFile.isNumber(text) || new BigDecimal(text).signum() == 0) {
            throw spec.error("the scale is \"" + text + "\". Give a number other than 0, such as 0.001.");
        }
        return new BigDecimal(text);
    }

    @Override
    public double read(long tick) throws SensorException {
        // Found anew each time: a chip that is plugged in again may take another's number.
        Path file = chip == null ? path : chip.folder().resolve(path);
        BigDecimal value = readDecimal(file);
        age = fileAge.of(file);
        if (raw && !scaleGiven) {
            Optional<Path> offset = findAttribute(file, "_offset");
            Path factor = findAttribute(file, "_scale")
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
    private Optional<Path> findAttribute(Path file, String suffix) {
        String channel = name.substring(0, name.length() - "_raw".length());
        String type = channel.replaceFirst("^(in_[^_]+).*", "$1").replaceAll("\\d", "");
        return List.of(channel, type).stream()
                .map(prefix -> file.resolveSibling(prefix + suffix))
                .filter(Files::exists)
                .findFirst();
    }

    @Override
    public Duration age() {
        return age;
    }

    @Override
    public Optional<String> advice() {
        Path folder = path.resolveSibling("");
        return KernelChip.at(folder, buses)
                .map(found -> folder.getFileName() + " may be another chip after a reboot. Name the chip: sysfs:"
                        + found + "/" + name + (scaleGiven ? ":" + scale.toPlainString() : ""));
    }

    @Override
    public String unit() {
        return unit;
    }

    /** The files of one chip share a folder. */
    @Override
    public String device() {
        return chip == null ? path.resolveSibling("").toString() : chip.toString();
    }
}
