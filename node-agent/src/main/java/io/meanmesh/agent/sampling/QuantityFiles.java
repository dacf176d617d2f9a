package io.meanmesh.agent.sampling;

import io.meanmesh.transport.Disk;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** One quantity's files in a spool's folder, whose names start with the quantity's. */
public record QuantityFiles(Disk disk, String prefix) implements Disk {
    /** The quantity with no name has the plain names, as in the first release. */
    public static Disk of(Disk disk, String quantity) {
        return quantity.isEmpty()
                ? disk
                : new QuantityFiles(disk, URLEncoder.encode(quantity, StandardCharsets.UTF_8) + "@");
    }

    @Override
    public List<String> list() throws IOException {
        return disk.list().stream()
                .filter(name -> name.startsWith(prefix))
                .map(name -> name.substring(prefix.length()))
                .toList();
    }

    @Override
    public long size(String name) throws IOException {
        return disk.size(prefix + name);
    }

    @Override
    public byte[] read(String name, long offset, int length) throws IOException {
        return disk.read(prefix + name, offset, length);
    }

    @Override
    public void append(String name, byte[] bytes) throws IOException {
        disk.append(prefix + name, bytes);
    }

    @Override
    public void replace(String name, byte[] bytes) throws IOException {
        disk.replace(prefix + name, bytes);
    }

    @Override
    public void truncate(String name, long size) throws IOException {
        disk.truncate(prefix + name, size);
    }

    @Override
    public void rename(String name, String newName) throws IOException {
        disk.rename(prefix + name, prefix + newName);
    }

    @Override
    public void delete(String name) throws IOException {
        disk.delete(prefix + name);
    }
}
