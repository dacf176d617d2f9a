package io.meanmesh.transport.host;

import io.meanmesh.transport.Disk;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** What real folders have in common. They differ in how they write. */
abstract class Folder implements Disk {
    final Path folder;

    Folder(Path folder) {
        this.folder = folder;
    }

    @Override
    public List<String> list() throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.map(file -> file.getFileName().toString()).sorted().toList();
        }
    }

    @Override
    public byte[] read(String name, long offset, int length) throws IOException {
        try (InputStream in = Files.newInputStream(folder.resolve(name))) {
            in.skipNBytes(offset);
            return in.readNBytes(length);
        }
    }

    @Override
    public void delete(String name) throws IOException {
        Files.deleteIfExists(folder.resolve(name));
    }
}
