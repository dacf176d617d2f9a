package io.meanmesh.agent.sampling;

import io.meanmesh.transport.Disk;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/**
 * The spool's files. They are only ever appended to and deleted whole, which is gentle on an SD card. Nothing is
 * appended after a failed write or a restart, so a torn record is always the last of its file.
 */
final class SpoolFiles {
    private static final Pattern NAME = Pattern.compile("\\d{12}\\.spool");

    /** A full spool is spread over at least so many files, so that deleting one drops only a small part of it. */
    private static final int MIN_FILES = 8;

    private static final int MAX_FILE_BYTES = 4 << 20;

    private final Disk disk;
    private final LongSupplier capacity;
    private final Deque<SpoolFile> files = new ArrayDeque<>();
    private @Nullable SpoolFile open;
    private long nextNumber;

    private static final class SpoolFile {
        final String name;
        long bytes;
        long run;
        long end;

        SpoolFile(String name) {
            this.name = name;
        }

        void appended(SpoolRecord record) {
            run = record.grid().getRun();
            end = record.end();
        }
    }

    /** Hands every intact record on the disk to a reader, oldest first. */
    SpoolFiles(Disk disk, LongSupplier capacity, Logger log, Consumer<SpoolRecord> reader) throws IOException {
        this.disk = disk;
        this.capacity = capacity;
        for (String name : disk.list()) {
            if (!NAME.matcher(name).matches()) {
                continue;
            }
            SpoolFile file = new SpoolFile(name);
            file.bytes = disk.size(name);
            ByteBuffer bytes = ByteBuffer.wrap(disk.read(name, 0, (int) Math.min(file.bytes, 2 * MAX_FILE_BYTES)));
            long damaged = 0;
            while (bytes.hasRemaining()) {
                SpoolRecord record = SpoolRecord.read(bytes);
                if (record == null) {
                    // The next intact record may start at any byte.
                    bytes.get();
                    damaged++;
                } else {
                    file.appended(record);
                    reader.accept(record);
                }
            }
            if (damaged > 0) {
                log.warn("Spool file " + name + ": " + damaged + " bytes are torn or damaged, and are left out.");
            }
            files.add(file);
            nextNumber = Long.parseLong(name.substring(0, name.indexOf('.'))) + 1;
        }
    }

    /**
     * Deletes the files that are no longer needed or over the capacity, and appends a record.
     *
     * @param isNews false to append nothing
     * @return the tick before which samples had to be dropped
     */
    long write(SpoolRecord record, boolean isNews, long firstNeeded) throws IOException {
        byte[] encoded = !isNews ? new byte[0] : record.toBytes();
        long total =
                encoded.length + files.stream().mapToLong(file -> file.bytes).sum();
        long lost = 0;
        for (SpoolFile oldest = files.peek(); oldest != null; oldest = files.peek()) {
            boolean useful = oldest.run == record.grid().getRun() && oldest.end > firstNeeded;
            // The open file is spared while it is small: making and deleting files wears a card more than appending.
            if (total <= capacity.getAsLong() && (useful || oldest.equals(open))) {
                break;
            }
            disk.delete(oldest.name);
            files.remove();
            total -= oldest.bytes;
            lost = useful ? oldest.end : lost;
            open = oldest.equals(open) ? null : open;
        }
        if (encoded.length > 0) {
            append(record, encoded);
        }
        return lost;
    }

    private void append(SpoolRecord record, byte[] encoded) throws IOException {
        SpoolFile file = open;
        if (file == null || file.run != record.grid().getRun()) {
            file = new SpoolFile(String.format(Locale.ROOT, "%012d.spool", nextNumber++));
            files.add(file);
        }
        open = null;
        try {
            disk.append(file.name, encoded);
        } catch (IOException e) {
            if (file.bytes == 0) {
                files.removeLast();
                disk.delete(file.name);
            }
            throw e;
        }
        file.bytes += encoded.length;
        file.appended(record);
        open = file.bytes < Math.min(MAX_FILE_BYTES, capacity.getAsLong() / MIN_FILES) ? file : null;
    }
}
