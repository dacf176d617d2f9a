package io.meanmesh.coordinator.service;

import io.meanmesh.transport.Disk;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Random;

/** A disk that can be full. A write to it then stops at a random byte, and cutting the file may fail too. */
final class FillingDisk implements Disk {
    private final Disk disk;
    private final Random random;
    boolean full;

    FillingDisk(Disk disk, Random random) {
        this.disk = disk;
        this.random = random;
    }

    @Override
    public void append(String name, byte[] bytes) throws IOException {
        disk.append(name, full ? Arrays.copyOf(bytes, random.nextInt(bytes.length)) : bytes);
        if (full) {
            throw new IOException("No space left on device");
        }
    }

    @Override
    public void truncate(String name, long size) throws IOException {
        if (full && random.nextInt(4) == 0) {
            throw new IOException("No space left on device");
        }
        disk.truncate(name, size);
    }

    @Override
    public List<String> list() throws IOException {
        return disk.list();
    }

    @Override
    public long size(String name) throws IOException {
        return disk.size(name);
    }

    @Override
    public byte[] read(String name, long offset, int length) throws IOException {
        return disk.read(name, offset, length);
    }

    @Override
    public void replace(String name, byte[] bytes) throws IOException {
        disk.replace(name, bytes);
    }

    @Override
    public void rename(String name, String newName) throws IOException {
        disk.rename(name, newName);
    }

    @Override
    public void delete(String name) throws IOException {
        disk.delete(name);
    }
}
