package io.meanmesh.transport.host;

import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;

/** A real folder, which one process at a time may use. */
public final class FileDisk extends Folder implements AutoCloseable {
    private static final String LOCK = ".lock";

    private final FileChannel lock;

    /** Makes the folder if it is not there. */
    public FileDisk(Path folder) throws IOException {
        super(Files.isDirectory(folder) ? folder : Files.createDirectories(folder));
        lock = FileChannel.open(folder.resolve(LOCK), CREATE, WRITE);
        boolean held;
        try {
            held = lock.tryLock() != null;
        } catch (OverlappingFileLockException e) {
            held = false;
        }
        if (!held) {
            lock.close();
            throw new IOException("another meanmesh process is using it");
        }
    }

    @Override
    public List<String> list() throws IOException {
        return super.list().stream().filter(name -> !name.equals(LOCK)).toList();
    }

    @Override
    public long size(String name) throws IOException {
        return Files.exists(folder.resolve(name)) ? Files.size(folder.resolve(name)) : 0;
    }

    @Override
    public void append(String name, byte[] bytes) throws IOException {
        boolean fresh = !Files.exists(folder.resolve(name));
        write(name, bytes, APPEND);
        if (fresh) {
            syncFolder();
        }
    }

    @Override
    public void replace(String name, byte[] bytes) throws IOException {
        write(name + ".part", bytes, TRUNCATE_EXISTING);
        rename(name + ".part", name);
    }

    @Override
    public void truncate(String name, long size) throws IOException {
        try (FileChannel file = FileChannel.open(folder.resolve(name), WRITE)) {
            file.truncate(size).force(false);
        }
    }

    @Override
    public void rename(String name, String newName) throws IOException {
        Files.move(folder.resolve(name), folder.resolve(newName), StandardCopyOption.ATOMIC_MOVE);
        syncFolder();
    }

    @Override
    public void close() throws IOException {
        lock.close();
    }

    private void write(String name, byte[] bytes, StandardOpenOption mode) throws IOException {
        try (FileChannel file = FileChannel.open(folder.resolve(name), CREATE, WRITE, mode)) {
            ByteBuffer buffer = ByteBuffer.wrap(bytes);
            while (buffer.hasRemaining()) {
                file.write(buffer);
            }
            file.force(false);
        }
    }

    /** A new name is durable only once its folder is. Windows cannot open a folder, and has no such need. */
    private void syncFolder() throws IOException {
        if (folder.getFileSystem().supportedFileAttributeViews().contains("posix")) {
            try (FileChannel directory = FileChannel.open(folder, READ)) {
                directory.force(true);
            }
        }
    }
}
