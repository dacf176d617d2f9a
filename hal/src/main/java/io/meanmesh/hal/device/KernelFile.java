package io.meanmesh.hal.device;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads the small text files of sysfs. Each read opens the file again, which makes the kernel measure again. */
final class KernelFile {
    /** A sysfs file holds at most one page. */
    static final int MAX_BYTES = 4096;

    private static final Pattern NUMBER = Pattern.compile("[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d{1,2})?");

    private KernelFile() {}

    static String readText(Path file) throws SensorException {
        if (Files.exists(file) && !Files.isRegularFile(file)) { // opening a pipe or a terminal could block for ever
            throw new SensorException(
                    Reason.NO_DEVICE, file + " is not a plain file. Name the file that holds the reading.");
        }
        try (InputStream in = Files.newInputStream(file)) {
            return new String(in.readNBytes(MAX_BYTES), StandardCharsets.ISO_8859_1).strip();
        } catch (IOException e) {
            throw toSensorException(file, e);
        }
    }

    static SensorException toSensorException(Path file, IOException e) {
        if (e instanceof NoSuchFileException) {
            return new SensorException(
                    Reason.NO_DEVICE,
                    "There is no file " + file + ". Check the name, that the sensor is plugged in, and that its kernel"
                            + " driver is loaded.");
        }
        if (e instanceof AccessDeniedException) {
            return new SensorException(
                    Reason.NO_PERMISSION,
                    "This user may not read " + file
                            + ". Add the user to the file's group, or open it with a udev rule.");
        }
        return new SensorException(
                Reason.IO_ERROR,
                "Reading " + file + " failed (" + e.getMessage() + "). If this lasts, check the sensor's wiring.");
    }

    static double readNumber(Path file) throws SensorException {
        String text = readText(file);
        if (!isNumber(text)) {
            throw new SensorException(
                    Reason.IO_ERROR,
                    file + " holds " + SensorException.quote(text)
                            + ", not a number. Name a file that holds one reading.");
        }
        return Double.parseDouble(text);
    }

    static boolean isNumber(String text) {
        return NUMBER.matcher(text).matches();
    }

    /** The matching names in a folder, sorted. They are only used in hints, so an unreadable folder gives none. */
    static List<String> listNames(Path folder, String pattern) {
        try (Stream<Path> entries = Files.list(folder)) {
            return entries.map(entry -> entry.getFileName().toString())
                    .filter(name -> name.matches(pattern))
                    .sorted()
                    .toList();
        } catch (IOException e) {
            return List.of();
        }
    }
}
