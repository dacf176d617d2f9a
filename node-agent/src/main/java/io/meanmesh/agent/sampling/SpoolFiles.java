package io.meanmesh.agent.sampling;

import io.meanmesh.proto.Disk;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The spool's files. They are only ever appended to and deleted whole, which is gentle on an SD card. Nothing is
 * appended after a failed write or a restart, so a torn record is always the last of its file.
 */
final class SpoolFiles {
    private static final Pattern NAME = Pattern.compile("\\d{12}\\.spool");
    private static final int FILES = 8;
    private static final int LARGEST_FILE = 4 << 20;

    private final Disk disk;
    private final long capacity;
    private final Deque<Segment> segments = new ArrayDeque<>();
    private @Nullable Segment open;
    private long number;

    private static final class Segment {
        final String name;
        long bytes;
        long run;
        long end;

        Segment(String name) {
            this.name = name;
        }

        void holds(SpoolRecord batch) {
            run = batch.grid().getRun();
            end = batch.end();
        }
    }

    /** Hands every sound record on the disk to a reader, oldest first. */
    SpoolFiles(Disk disk, long capacity, Consumer<String> log, Consumer<SpoolRecord> reader) throws IOException {
        this.disk = disk;
        this.capacity = capacity;
        for (String name : disk.list()) {
            if (!NAME.matcher(name).matches()) {
                continue;
            }
            Segment segment = new Segment(name);
            segment.bytes = disk.size(name);
            ByteBuffer bytes = ByteBuffer.wrap(disk.read(name, 0, (int) Math.min(segment.bytes, 2 * LARGEST_FILE)));
            long damaged = 0;
            while (bytes.hasRemaining()) {
                SpoolRecord batch = SpoolRecord.read(bytes);
                if (batch == null) {
                    // The next sound record may start at any byte.
                    bytes.get();
                    damaged++;
                } else {
                    segment.holds(batch);
                    reader.accept(batch);
                }
            }
            if (damaged > 0) {
                log.accept("Spool file " + name + ": " + damaged + " bytes are torn or damaged, and are left out.");
            }
            segments.add(segment);
            number = Long.parseLong(name.substring(0, name.indexOf('.'))) + 1;
        }
    }

    /**
     * Deletes the files that are no longer needed or over the capacity, and appends a batch unless it is empty.
     *
     * @return the tick before which samples had to go
     */
    long write(SpoolRecord batch, long needed) throws IOException {
        byte[] record = batch.values().length == 0 ? new byte[0] : batch.toBytes();
        long total = record.length
                + segments.stream().mapToLong(segment -> segment.bytes).sum();
        long lost = 0;
        for (Segment oldest = segments.peek(); oldest != null; oldest = segments.peek()) {
            boolean useful = oldest.run == batch.grid().getRun() && oldest.end > needed;
            // The open file is spared while it is small: making and deleting files wears a card more than appending.
            if (total <= capacity && (useful || oldest.equals(open))) {
                break;
            }
            disk.delete(oldest.name);
            segments.remove();
            total -= oldest.bytes;
            lost = useful ? oldest.end : lost;
            open = oldest.equals(open) ? null : open;
        }
        if (record.length > 0) {
            append(batch, record);
        }
        return lost;
    }

    private void append(SpoolRecord batch, byte[] record) throws IOException {
        Segment segment = open;
        if (segment == null || segment.run != batch.grid().getRun()) {
            segment = new Segment(String.format(Locale.ROOT, "%012d.spool", number++));
            segments.add(segment);
        }
        open = null;
        try {
            disk.append(segment.name, record);
        } catch (IOException e) {
            if (segment.bytes == 0) {
                segments.removeLast();
                disk.delete(segment.name);
            }
            throw e;
        }
        segment.bytes += record.length;
        segment.holds(batch);
        open = segment.bytes < Math.min(LARGEST_FILE, capacity / FILES) ? segment : null;
    }
}
