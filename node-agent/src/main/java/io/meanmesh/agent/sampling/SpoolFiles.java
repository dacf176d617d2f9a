package io.meanmesh.agent.sampling;

import io.meanmesh.agent.sampling.NumberedFiles.Summary;
import io.meanmesh.transport.Disk;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.slf4j.Logger;

/** The files of a {@link Spool}: {@link SpoolRecord}s, which are kept until they have been averaged. */
final class SpoolFiles {
    private static final int MAX_FILE_BYTES = 4 << 20;

    private final NumberedFiles files;

    /** Hands every intact record on the disk to a reader, oldest first. */
    SpoolFiles(Disk disk, LongSupplier capacity, Logger log, Consumer<SpoolRecord> reader) throws IOException {
        files = new NumberedFiles(disk, ".spool", MAX_FILE_BYTES, capacity, file -> read(disk, file, log, reader));
    }

    /**
     * Deletes the files that are no longer needed or over the capacity, and appends a record.
     *
     * @param isNews false to append nothing
     * @return the tick before which samples had to be dropped
     */
    long write(SpoolRecord record, boolean isNews, long firstNeeded) throws IOException {
        byte[] encoded = isNews ? record.toBytes() : new byte[0];
        long lost = 0;
        for (Summary oldest : files.all()) {
            boolean useful = oldest.run() == record.grid().getRun() && oldest.endTick() > firstNeeded;
            // The open file is spared while it is small: making and deleting files wears a card more than appending.
            if (files.hasRoomFor(encoded.length) && (useful || files.isOpen(oldest))) {
                break;
            }
            files.deleteOldest();
            lost = useful ? oldest.endTick() : lost;
        }
        if (isNews) {
            files.append(with(files.next(record.grid().getRun()), record, encoded.length), encoded);
        }
        return lost;
    }

    private static Summary read(Disk disk, Summary found, Logger log, Consumer<SpoolRecord> reader) throws IOException {
        Summary file = found;
        ByteBuffer bytes = ByteBuffer.wrap(disk.read(file.name(), 0, (int) Math.min(file.bytes(), 2 * MAX_FILE_BYTES)));
        long damaged = 0;
        while (bytes.hasRemaining()) {
            SpoolRecord record = SpoolRecord.read(bytes);
            if (record == null) {
                // The next intact record may start at any byte.
                bytes.get();
                damaged++;
            } else {
                file = with(file, record, 0);
                reader.accept(record);
            }
        }
        if (damaged > 0) {
            log.warn("Spool file " + file.name() + ": " + damaged + " bytes are torn or damaged, and are left out.");
        }
        return file;
    }

    private static Summary with(Summary file, SpoolRecord record, int moreBytes) {
        return file.with(moreBytes, record.grid().getRun(), record.firstTick(), record.end());
    }
}
