package io.meanmesh.transport;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Files in memory, which are only ever replaced whole. */
public final class TestDisk implements Disk {
    public final Map<String, byte[]> files = new TreeMap<>();
    public boolean isFull;

    public TestDisk copy() {
        TestDisk copy = new TestDisk();
        files.forEach((name, bytes) -> copy.files.put(name, bytes.clone()));
        return copy;
    }

    @Override
    public List<String> list() {
        return List.copyOf(files.keySet());
    }

    @Override
    public long size(String name) {
        return files.getOrDefault(name, new byte[0]).length;
    }

    @Override
    public byte[] read(String name, long offset, int length) {
        return Arrays.copyOfRange(files.get(name), (int) offset, (int) Math.min(size(name), offset + length));
    }

    @Override
    public void replace(String name, byte[] bytes) throws IOException {
        if (isFull) {
            throw new IOException("No space left on device");
        }
        files.put(name, bytes.clone());
    }

    @Override
    public void append(String name, byte[] bytes) {
        throw new UnsupportedOperationException();
    }

    @Override
    public void truncate(String name, long size) {
        throw new UnsupportedOperationException();
    }

    @Override
    public void rename(String name, String newName) {
        throw new UnsupportedOperationException();
    }

    @Override
    public void delete(String name) {
        files.remove(name);
    }
}
