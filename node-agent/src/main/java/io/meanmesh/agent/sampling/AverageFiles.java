package io.meanmesh.agent.sampling;

import io.meanmesh.agent.sampling.NumberedFiles.Summary;
import io.meanmesh.proto.message.AverageWindow;
import io.meanmesh.proto.message.HeldAverages;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Disk;
import io.meanmesh.transport.host.CheckedRecord;
import io.meanmesh.transport.host.FileErrors;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.slf4j.Logger;

/** The files of an {@link AverageSpool}: {@link CheckedRecord}s whose bodies are {@code Averages} messages. */
final class AverageFiles {
    /** Files are small, as one is read whole to answer the coordinator. */
    private static final int MAX_FILE_BYTES = 1 << 18;

    private static final int MAX_RECORD_BYTES = 1 << 20;

    private final Disk disk;
    private final Logger log;
    private final NumberedFiles files;

    /** Throws if a later release of meanmesh wrote them. */
    AverageFiles(Disk disk, long capacity, Logger log) throws IOException {
        this.disk = disk;
        this.log = log;
        files = new NumberedFiles(disk, ".averages", MAX_FILE_BYTES, () -> capacity, this::summary);
    }

    /** Makes room by deleting the oldest files. */
    void append(List<Wire.Averages> records) throws IOException {
        for (int next = 0; next < records.size(); ) {
            Summary file = files.next(records.get(next).getRun());
            ByteArrayOutputStream bytes = new ByteArrayOutputStream();
            do {
                byte[] record = CheckedRecord.write(records.get(next).toByteArray());
                bytes.writeBytes(record);
                file = with(file, records.get(next++), record.length);
            } while (next < records.size() && records.get(next).getRun() == file.run() && !files.isFull(file));
            for (Summary oldest : files.all()) {
                if (oldest.name().equals(file.name()) || files.hasRoomFor(bytes.size())) {
                    break;
                }
                files.deleteOldest();
            }
            files.append(file, bytes.toByteArray());
        }
    }

    /**
     * Offers a window all that is held for it. Returns the first tick of any file that goes on beyond it, or the
     * largest long.
     */
    long read(long run, AverageWindow window) {
        long next = Long.MAX_VALUE;
        for (Summary file : files.all()) {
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
        return files.all().stream()
                .filter(file -> file.run() == run)
                .mapToLong(Summary::endTick)
                .max()
                .orElse(0);
    }

    private Summary summary(Summary found) throws IOException {
        Summary file = found;
        for (Wire.Averages record : records(found)) {
            file = with(file, record, 0);
        }
        return file;
    }

    private static Summary with(Summary file, Wire.Averages record, int moreBytes) {
        return file.with(
                moreBytes, record.getRun(), record.getFirstTick(), record.getFirstTick() + record.getValuesCount());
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
