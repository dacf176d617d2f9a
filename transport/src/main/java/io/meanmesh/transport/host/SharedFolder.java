package io.meanmesh.transport.host;

import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.HashMap;
import java.util.Map;

/**
 * The folder of an output that the user has named. Unlike a {@link FileDisk} it is not locked, and a file may be a
 * link, a pipe or a device. No append waits for the device, which spares an SD card, so a power cut can lose the last.
 */
public final class SharedFolder extends Folder {

    /** What has gone into each pipe or device, which has no size of its own. */
    private final Map<String, Long> streamed = new HashMap<>();

    private SharedFolder(Path folder) {
        super(folder);
    }

    /** The folder of this file. Makes the file, and so fails if it can never be written. */
    public static SharedFolder of(Path file) throws IOException {
        if (!Files.exists(file) || Files.isRegularFile(file) || Files.isDirectory(file)) {
            Files.write(file, new byte[0], CREATE, APPEND);
        }
        return new SharedFolder(file.toAbsolutePath().resolveSibling(""));
    }

    @Override
    public long size(String name) throws IOException {
        Path file = folder.resolve(name);
        return Files.isRegularFile(file) ? Files.size(file) : streamed.getOrDefault(name, 0L);
    }

    @Override
    public void append(String name, byte[] bytes) throws IOException {
        Path file = folder.resolve(name);
        boolean isStream = Files.exists(file) && !Files.isRegularFile(file);
        Files.write(file, bytes, CREATE, APPEND);
        if (isStream) {
            streamed.merge(name, (long) bytes.length, Long::sum);
        }
    }

    @Override
    public void replace(String name, byte[] bytes) throws IOException {
        Files.write(folder.resolve(name + ".part"), bytes);
        rename(name + ".part", name);
    }

    @Override
    public void truncate(String name, long size) throws IOException {
        try (FileChannel file = FileChannel.open(folder.resolve(name), WRITE)) {
            file.truncate(size);
        }
    }

    /** If the new name is a link, it stays one. */
    @Override
    public void rename(String name, String newName) throws IOException {
        Path source = folder.resolve(name);
        Path target = folder.resolve(newName);
        boolean replaces = Files.exists(target);
        if (Files.isRegularFile(source) && replaces) {
            // Otherwise a power cut could leave an empty file in place of the one that is replaced.
            try (FileChannel file = FileChannel.open(source, WRITE)) {
                file.force(false);
            }
        }
        Files.move(source, replaces ? target.toRealPath() : target, StandardCopyOption.REPLACE_EXISTING);
    }
}
