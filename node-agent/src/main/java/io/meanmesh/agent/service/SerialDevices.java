package io.meanmesh.agent.service;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The USB serial devices that are plugged in. None is opened.
 *
 * @param folder {@code /dev}
 */
record SerialDevices(Path folder) {
    static final SerialDevices OF_MACHINE = new SerialDevices(Path.of("/dev"));

    /** Each under its lasting name, if it has one. */
    List<Path> list() {
        return entries(folder).stream()
                .filter(path -> String.valueOf(path.getFileName()).matches("tty(USB|ACM)\\d+|cu\\.usb.*"))
                .map(path -> lastingName(path).orElse(path))
                .toList();
    }

    /** As a sentence. */
    String describe() {
        List<Path> devices = list();
        return devices.isEmpty()
                ? "No USB serial device is plugged in."
                : devices.stream()
                        .map(Path::toString)
                        .collect(Collectors.joining(", ", "The serial devices here: ", "."));
    }

    /** A name that stays when the device is plugged in again, which ttyUSB0 may not. */
    Optional<Path> lastingName(Path device) {
        return entries(folder.resolve("serial/by-id")).stream()
                .filter(link -> isSame(link, device))
                .findFirst();
    }

    private static boolean isSame(Path a, Path b) {
        try {
            return Files.isSameFile(a, b);
        } catch (IOException unplugged) {
            return false;
        }
    }

    private static List<Path> entries(Path folder) {
        try (Stream<Path> paths = Files.list(folder)) {
            return paths.sorted().toList();
        } catch (IOException none) {
            return List.of();
        }
    }
}
