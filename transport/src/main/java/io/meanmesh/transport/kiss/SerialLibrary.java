package io.meanmesh.transport.kiss;

import com.fazecast.jSerialComm.SerialPort;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.stream.Stream;

/**
 * Loads jSerialComm's native library, when the first serial port is opened.
 *
 * <p>Left to itself, jSerialComm loads whatever it finds at a fixed path in the temporary folder, where any user can
 * write. So it is shown a new, private folder to unpack into, which is then removed.
 */
final class SerialLibrary {
    private static final String TEMPORARY = "java.io.tmpdir";

    private static boolean isLoaded;

    private SerialLibrary() {}

    /** @param beforeExit runs before the library closes all ports, as the process ends. Only the first one counts. */
    static synchronized void load(Runnable beforeExit) throws IOException {
        if (isLoaded) {
            return;
        }
        String shared = System.getProperty(TEMPORARY);
        String problem = "the library for serial ports cannot be loaded from " + shared
                + ". Name a folder that can be written and is not mounted noexec, with JAVA_OPTS=-D" + TEMPORARY
                + "=FOLDER";
        if (System.getProperty("os.name").equals("Linux")
                && System.getProperty("os.arch").equals("aarch64")) {
            // Or it tries three 32-bit builds first.
            System.getProperties().putIfAbsent("os.arch_full", "armv8_64");
        }
        Path own;
        try {
            own = Files.createTempDirectory("meanmesh-serial");
        } catch (IOException e) {
            throw new IOException(problem, e);
        }
        System.setProperty(TEMPORARY, own.toString());
        try {
            SerialPort.addShutdownHook(new Thread(beforeExit));
            isLoaded = true;
        } catch (LinkageError e) {
            throw new IOException(problem, e);
        } finally {
            System.setProperty(TEMPORARY, shared);
            try (Stream<Path> files = Files.walk(own)) {
                // Windows keeps a library that is in use, which does no harm.
                files.sorted(Comparator.reverseOrder()).map(Path::toFile).forEach(File::delete);
            }
        }
    }
}
