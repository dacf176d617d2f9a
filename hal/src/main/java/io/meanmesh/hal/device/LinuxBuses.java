package io.meanmesh.hal.device;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/**
 * Checks which I²C, SPI and 1-Wire buses Linux offers, and says what to do about one that is disabled or that this user
 * may not open. It only looks at the device files, and never opens them.
 *
 * @param root the folder that holds {@code dev} and {@code sys}
 * @param mayOpen whether this user may read and write a file
 */
record LinuxBuses(Path root, Predicate<Path> mayOpen) {
    static final LinuxBuses THIS_MACHINE =
            new LinuxBuses(Path.of("/"), file -> Files.isReadable(file) && Files.isWritable(file));

    private static final String I2C_DEVICE_PATTERN = "i2c-\\d+";
    /** Without bus 10, which a Pi 5 always has: it leads to the boot EEPROM, and not to the header. */
    private static final String SPI_DEVICE_PATTERN = "spidev(?!10\\.)\\d+\\.\\d+";
    /** A 1-Wire ID with one of the family codes that Linux's w1_therm reads. */
    static final String THERMOMETER_ID_PATTERN = "(10|22|28|3b|42)-[0-9a-f]{12}";

    private static final String ENABLE_I2C = enableHint("i2c");
    private static final String ENABLE_SPI = enableHint("spi");
    private static final String ENABLE_ONE_WIRE = enableHint("onewire");

    private static String enableHint(String bus) {
        return "Enable it with \"sudo raspi-config nonint do_" + bus + " 0\", and reboot.";
    }

    void checkI2c(int bus, int address) throws SensorException {
        checkDevice("I2C bus " + bus, "i2c-" + bus, I2C_DEVICE_PATTERN, ENABLE_I2C);
        Path claimed = root.resolve(String.format("sys/bus/i2c/devices/%s-%04x", bus, address));
        if (Files.exists(claimed.resolve("driver"))) {
            throw new SensorException(
                    Reason.NO_PERMISSION,
                    "A kernel driver owns " + SensorSpec.hex(address) + " on I2C bus " + bus + ". Read its file under "
                            + claimed + " with sysfs:FILE, or remove its dtoverlay line from config.txt.");
        }
    }

    void checkSpi(int bus, int select) throws SensorException {
        checkDevice(
                "SPI bus " + bus + " with chip select " + select,
                "spidev" + bus + "." + select,
                SPI_DEVICE_PATTERN,
                ENABLE_SPI);
    }

    private void checkDevice(String bus, String name, String pattern, String enableHint) throws SensorException {
        Path file = devFolder().resolve(name);
        if (!Files.exists(file)) {
            List<String> others = KernelFile.listNames(devFolder(), pattern);
            throw new SensorException(
                    Reason.NO_BUS,
                    bus + " is not enabled: there is no " + file + ". " + enableHint
                            + (others.isEmpty() ? "" : " This machine has " + String.join(", ", others) + "."));
        }
        if (!mayOpen.test(file)) {
            throw new SensorException(
                    Reason.NO_PERMISSION, "This user may not open " + file + ". " + permissionHint(file));
        }
    }

    private static String permissionHint(Path file) {
        try {
            PosixFileAttributes attributes = Files.readAttributes(file, PosixFileAttributes.class);
            String group = attributes.group().getName();
            if (attributes.permissions().contains(PosixFilePermission.GROUP_WRITE) && !group.equals("root")) {
                return "Run \"sudo usermod -aG " + group + " " + System.getProperty("user.name")
                        + "\", then log in again or restart the service.";
            }
            return "Give it to a group such as i2c or spi with a udev rule, and add the user to that group.";
        } catch (IOException | UnsupportedOperationException e) {
            return "Add the user to the file's group.";
        }
    }

    private Path devFolder() {
        return root.resolve("dev");
    }

    Path oneWireFolder() {
        return root.resolve("sys/bus/w1/devices");
    }

    /** Explains why a 1-Wire thermometer's folder does not exist. */
    SensorException noThermometer(Path folder) {
        Path bus = folder.resolveSibling("");
        if (bus.equals(oneWireFolder()) && !Files.isDirectory(bus)) {
            return new SensorException(
                    Reason.NO_BUS, "1-Wire is not enabled: there is no " + bus + ". " + ENABLE_ONE_WIRE);
        }
        return new SensorException(Reason.NO_DEVICE, "There is no sensor at " + folder + ". " + thermometerHint(bus));
    }

    private static String thermometerHint(Path bus) {
        List<String> found = KernelFile.listNames(bus, THERMOMETER_ID_PATTERN);
        if (!found.isEmpty()) {
            return "The bus has " + String.join(", ", found) + ". Try ds18b20:" + found.get(0) + ".";
        }
        return KernelFile.listNames(bus, "00-.*").isEmpty()
                ? "No thermometer answers. Check that its data wire is on GPIO 4 (pin 7), with 4.7 kΩ to 3.3 V."
                : "Only phantom devices (00-…) answer: the data line floats. Put 4.7 kΩ between it and 3.3 V.";
    }

    /** A line or more for each kind of bus: whether it is enabled and may be opened, and what to do if not. */
    List<String> describe() {
        List<String> lines = new ArrayList<>();
        describe(lines, "I2C", I2C_DEVICE_PATTERN, ENABLE_I2C);
        if (Files.exists(root.resolve("proc/device-tree/model"))
                && !lines.get(0).contains(ENABLE_I2C)
                && !Files.exists(devFolder().resolve("i2c-1"))) { // a Pi's HDMI ports have buses of their own
            lines.add("I2C: bus 1, on a Pi's header, is not enabled. " + ENABLE_I2C);
        }
        describe(lines, "SPI", SPI_DEVICE_PATTERN, ENABLE_SPI);
        lines.add("1-Wire: "
                + (Files.isDirectory(oneWireFolder())
                        ? "enabled. " + thermometerHint(oneWireFolder())
                        : "not enabled. " + ENABLE_ONE_WIRE));
        return List.copyOf(lines);
    }

    private void describe(List<String> lines, String kind, String pattern, String enableHint) {
        List<String> names = KernelFile.listNames(devFolder(), pattern);
        if (names.isEmpty()) {
            lines.add(kind + ": not enabled. " + enableHint);
        }
        for (String name : names) {
            Path file = devFolder().resolve(name);
            lines.add(kind + ": this user may "
                    + (mayOpen.test(file) ? "open " + file + "." : "not open " + file + ". " + permissionHint(file)));
        }
    }
}
