package io.meanmesh.agent.sampling;

import io.meanmesh.proto.message.AverageWindow;
import io.meanmesh.proto.message.HeldAverages;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Disk;
import io.meanmesh.transport.host.FileErrors;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.regex.Pattern;
import org.slf4j.Logger;

/**
 * The files of an {@link AverageSpool}: {@link CheckedRecord}s whose bodies are {@code Averages} messages. As with the
 * samples' files, they are only appended to and deleted whole, and a torn record is always the last of its file.
 */
final class AverageFiles {
    private static final Pattern NAME = Pattern.compile("\\d{12}\\.averages");

    /**
     * A file is read whole to answer the coordinator, so it ends once it has this size, or an eighth of the capacity.
     */
    private static final int MAX_FILE_BYTES = 1 << 18;

    private static final int MIN_FILES = 8;
    private static final int MAX_RECORD_BYTES = 1 << 20;

    private final Disk disk;
    private final long capacity;
    private final Logger log;

    /** Oldest first. Readers go through it while the writer changes it. */
    private final List<Summary> files = new CopyOnWriteArrayList<>();

    /** Whether the last file may be appended to. */
    private boolean open;

    private long nextNumber;

    /** A file has averages of one run, between two ticks. */
    private record Summary(String name, long bytes, long run, long firstTick, long endTick) {
        Summary with(Wire.Averages record, long moreBytes) {
            return new Summary(
                    name,
                    bytes + moreBytes,
                    record.getRun(),
                    Math.min(firstTick, record.getFirstTick()),
                    Math.max(endTick, record.getFirstTick() + record.getValuesCount()));
        }
    }

    /** Throws if a later release of meanmesh wrote them. */
    AverageFiles(Disk disk, long capacity, Logger log) throws IOException {
        this.disk = disk;
        this.capacity = capacity;
        this.log = log;
        for (String name : disk.list()) {
            if (NAME.matcher(name).matches()) {
                Summary file = new Summary(name, disk.size(name), 0, Long.MAX_VALUE, 0);
                for (Wire.Averages record : records(file)) {
                    file = file.with(record, 0);
                }
                files.add(file);
                nextNumber = Long.parseLong(name.substring(0, name.indexOf('.'))) + 1;
            }
        }
    }

    void append(List<Wire.Averages> records) throws IOException {
        for (int next = 0; next < records.size(); ) {
            long run = records.get(next).getRun();
            if (!open || files.get(files.size() - 1).run() != run) {
                files.add(new Summary(
                        String.format(Locale.ROOT, "%012d.averages", nextNumber++), 0, run, Long.MAX_VALUE, 0));
            }
            Summary file = files.get(files.size() - 1);
            ByteArrayOutputStream bytes = new ByteArrayOutputStream();
            do {
                byte[] record = CheckedRecord.write(records.get(next).toByteArray());
                bytes.writeBytes(record);
                file = file.with(records.get(next++), record.length);
            } while (next < records.size() && records.get(next).getRun() == run && !isFull(file));
            write(file, bytes.toByteArray());
        }
    }

    /**
     * Offers a window all that is held for it. Returns the first tick of any file that goes on beyond it, or the
     * largest long.
     */
    long read(long run, AverageWindow window) {
        long next = Long.MAX_VALUE;
        for (Summary file : files) {
            try {
                if (file.run() == run && file.endTick() > window.firstTick() && file.firstTick() < window.endTick()) {
                    records(file).forEach(record -> window.offer(HeldAverages.fromWire(record, Integer.MAX_VALUE)));
                }
            } catch (IOException e) {
                log.warn("Spool file " + file.name() + " cannot be read: " + FileErrors.describe(e));
            }
            next = file.run() == run && file.endTick() > window.endTick() ? Math.min(next, file.firstTick()) : next;
        }
        return next;
    }

    long end(long run) {
        return files.stream()
                .filter(file -> file.run() == run)
                .mapToLong(Summary::endTick)
                .max()
                .orElse(0);
    }

    private void write(Summary grown, byte[] bytes) throws IOException {
        open = false;
        while (files.size() > 1 && files.stream().mapToLong(Summary::bytes).sum() + bytes.length > capacity) {
            disk.delete(files.get(0).name());
            files.remove(0);
        }
        try {
            disk.append(grown.name(), bytes);
        } catch (IOException e) {
            if (grown.bytes() == bytes.length) {
                files.remove(files.size() - 1);
                disk.delete(grown.name());
            }
            throw e;
        }
        files.set(files.size() - 1, grown);
        open = !isFull(grown);
    }

    private boolean isFull(Summary file) {
        return file.bytes() >= Math.min(MAX_FILE_BYTES, capacity / MIN_FILES);
    }

    private List<Wire.Averages> records(Summary file) throws IOException {
        List<Wire.Averages> records = new ArrayList<>();
        ByteBuffer bytes = ByteBuffer.wrap(
                disk.read(file.name(), 0, (int) Math.min(file.bytes(), MAX_FILE_BYTES + MAX_RECORD_BYTES)));
        while (bytes.hasRemaining()) {
            ByteBuffer body = CheckedRecord.read(bytes, MAX_RECORD_BYTES);
            if (body == null) {
                // The next intact record may start at any byte.
                bytes.get();
            } else {
                records.add(Wire.Averages.parseFrom(body));
            }
        }
        return records;
    }
}
