package io.meanmesh.hal.device;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A hwmon or IIO chip, known by its {@code name} file. Linux numbers the folders {@code hwmonN} and
 * {@code iio:deviceN} in the order in which it finds the chips, which may differ at the next boot.
 *
 * @param parent a folder above the chip's own, such as its I²C address {@code 1-0044}; empty for any
 */
record KernelChip(LinuxBuses buses, String name, String parent) {
    static final String PREFIX = "chip=";

    private static final String NUMBERED = "(hwmon|iio:device)\\d+";

    /** Reads {@code NAME[+PARENT]}. */
    static KernelChip parse(String text, LinuxBuses buses) {
        String[] parts = text.split("\\+", 2);
        return new KernelChip(buses, parts[0], parts.length > 1 ? parts[1] : "");
    }

    /** The shortest name that only the chip of this folder has; empty if it is no numbered folder, or has none. */
    static Optional<KernelChip> at(Path folder, LinuxBuses buses) {
        if (!String.valueOf(folder.getFileName()).matches(NUMBERED)) {
            return Optional.empty();
        }
        Path real = real(folder);
        String name = nameIn(folder);
        return Stream.concat(Stream.of(""), parents(real).stream())
                .map(parent -> new KernelChip(buses, name, parent))
                .filter(chip -> !name.isEmpty() && chip.matches().equals(List.of(real)))
                .findFirst();
    }

    /** Where the chip is now. */
    Path folder() throws SensorException {
        List<Path> found = matches();
        if (found.size() == 1) {
            return found.get(0);
        }
        List<String> choices = (found.isEmpty() ? all() : found)
                .stream()
                        .flatMap(folder -> at(folder, buses).stream())
                        .map(KernelChip::toString)
                        .toList();
        String others = choices.isEmpty() ? "" : " This machine has " + String.join(", ", choices) + ".";
        throw found.isEmpty()
                ? new SensorException(
                        Reason.NO_DEVICE,
                        "Linux has no " + this + ". Check that it is plugged in, and that its kernel driver is loaded."
                                + others)
                : new SensorException(Reason.WRONG_CHIP, this + " fits " + found.size() + " chips. Name one." + others);
    }

    private List<Path> matches() {
        return all().stream()
                .filter(folder -> nameIn(folder).equals(name)
                        && (parent.isEmpty() || parents(folder).contains(parent)))
                .toList();
    }

    private List<Path> all() {
        return Stream.of("sys/class/hwmon", "sys/bus/iio/devices")
                .map(buses.root()::resolve)
                .flatMap(list -> KernelFile.listNames(list, NUMBERED).stream().map(list::resolve))
                .map(KernelChip::real)
                .toList();
    }

    /** The nearest first. */
    private static List<String> parents(Path folder) {
        List<String> names = new ArrayList<>();
        folder.resolveSibling("").forEach(part -> names.add(0, part.toString()));
        return names;
    }

    /** Empty if the folder has no name, as when its chip has just gone. */
    private static String nameIn(Path folder) {
        try {
            Path file = folder.resolve("name");
            return Files.exists(file) ? KernelFile.readText(file) : "";
        } catch (SensorException e) {
            return "";
        }
    }

    private static Path real(Path folder) {
        try {
            return folder.toRealPath();
        } catch (IOException e) {
            return folder;
        }
    }

    /** As a spec has it. */
    @Override
    public String toString() {
        return PREFIX + name + (parent.isEmpty() ? "" : "+" + parent);
    }
}
