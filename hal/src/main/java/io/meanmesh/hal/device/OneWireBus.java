package io.meanmesh.hal.device;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The thermometers on one 1-Wire bus. Linux holds the bus through each conversion, so that theirs would add up. Where
 * the bus's {@code therm_bulk_read} file may be written, one command has all of them convert at once.
 */
final class OneWireBus {
    private static final String BULK_FILE = "therm_bulk_read";

    /** By their bulk files. */
    private static final Map<Path, OneWireBus> BUSES = new ConcurrentHashMap<>();

    private final Path bulkFile;

    /** The files that have been read on this bus. */
    private final Set<Path> thermometers = new HashSet<>();

    /** The tick of the last conversion of all; −1 before the first. */
    private long convertedTick = -1;

    private OneWireBus(Path bulkFile) {
        this.bulkFile = bulkFile;
    }

    /** Reads a thermometer's {@code w1_slave} file, with a conversion for this tick. */
    static String read(Path file, long tick) throws SensorException {
        Path bulkFile;
        try {
            // A thermometer's folder is a link into that of its bus.
            bulkFile = file.toRealPath().resolveSibling("").resolveSibling(BULK_FILE);
        } catch (IOException e) {
            throw KernelFile.toSensorException(file, e);
        }
        return Files.isWritable(bulkFile)
                ? BUSES.computeIfAbsent(bulkFile, OneWireBus::new).readTogether(file, tick)
                : KernelFile.readText(file);
    }

    // Synchronized, as Linux gives an empty file while all are converting.
    private synchronized String readTogether(Path file, long tick) throws SensorException {
        thermometers.add(file);
        if (thermometers.size() > 1 && tick != convertedTick) {
            try {
                // This blocks for the conversion. Linux wants the line's end too.
                Files.writeString(bulkFile, "trigger\n", StandardOpenOption.WRITE);
            } catch (IOException e) {
                throw KernelFile.toSensorException(bulkFile, e);
            }
            convertedTick = tick;
        }
        return KernelFile.readText(file);
    }
}
