package io.meanmesh.simulator.field;

import io.meanmesh.averaging.signal.SplitMix;
import io.meanmesh.transport.Disk;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A disk that outlives its host's crashes, and can be full or lose power in the middle of a write. */
final class MemoryDisk implements Disk {
    private final Map<String, ByteArrayOutputStream> files = new TreeMap<>();
    private final SplitMix random;
    private @Nullable Runnable pendingPowerCut;
    private int fullFaults;

    /** From a torn write until the next boot. The dying process must write nothing more. */
    private boolean off;

    MemoryDisk(SplitMix random) {
        this.random = random;
    }

    /** +1 when a full-disk fault begins, and −1 when it ends. */
    void changeFullFaults(int change) {
        fullFaults += change;
    }

    Map<String, byte[]> copy() {
        Map<String, byte[]> copy = new TreeMap<>();
        files.forEach((name, file) -> copy.put(name, file.toByteArray()));
        return copy;
    }

    void restore(Map<String, byte[]> copy) {
        files.clear();
        copy.forEach((name, bytes) ->
                files.computeIfAbsent(name, key -> new ByteArrayOutputStream()).writeBytes(bytes));
    }

    void powerOn() {
        off = false;
    }

    /** The next write stops part of the way, and this is run. */
    void tearNext(Runnable powerCut) {
        pendingPowerCut = powerCut;
    }

    @Override
    public List<String> list() {
        return List.copyOf(files.keySet());
    }

    @Override
    public long size(String name) {
        return files.containsKey(name) ? files.get(name).size() : 0;
    }

    @Override
    public byte[] read(String name, long offset, int length) throws IOException {
        byte[] all = file(name).toByteArray();
        return Arrays.copyOfRange(all, (int) offset, (int) Math.min(all.length, offset + length));
    }

    @Override
    public void append(String name, byte[] bytes) throws IOException {
        if (off) {
            throw new IOException("the power failed");
        }
        boolean complete = pendingPowerCut == null && fullFaults == 0;
        files.computeIfAbsent(name, key -> new ByteArrayOutputStream())
                .write(bytes, 0, complete ? bytes.length : random.nextInt(bytes.length));
        check();
    }

    @Override
    public void replace(String name, byte[] bytes) throws IOException {
        check();
        delete(name);
        append(name, bytes);
    }

    @Override
    public void truncate(String name, long size) throws IOException {
        byte[] kept = read(name, 0, (int) size);
        file(name).reset();
        file(name).writeBytes(kept);
    }

    @Override
    public void rename(String name, String newName) throws IOException {
        files.put(newName, file(name));
        delete(name);
    }

    @Override
    public void delete(String name) {
        files.remove(name);
    }

    private void check() throws IOException {
        Runnable powerCut = pendingPowerCut;
        if (powerCut != null) {
            pendingPowerCut = null;
            powerCut.run();
            off = true;
            throw new IOException("the power failed");
        }
        if (off || fullFaults > 0) {
            throw new IOException("No space left on device");
        }
    }

    private ByteArrayOutputStream file(String name) throws IOException {
        ByteArrayOutputStream file = files.get(name);
        if (file == null) {
            throw new NoSuchFileException(name);
        }
        return file;
    }
}
