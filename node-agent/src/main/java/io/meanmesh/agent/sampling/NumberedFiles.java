package io.meanmesh.agent.sampling;

import io.meanmesh.transport.Disk;
import io.meanmesh.transport.host.CheckedRecord;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.LongSupplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A spool's files of {@link CheckedRecord}s. They are only ever appended to and deleted whole, which is gentle on an SD
 * card. Nothing is appended after a failed write or a restart, so a torn record is always the last of its file.
 */
final class NumberedFiles {
    /** A full spool is spread over at least so many files, so that deleting one drops only a small part of it. */
    private static final int MIN_FILES = 8;

    private final Disk disk;
    private final String suffix;
    private final int maxFileBytes;
    private final LongSupplier capacity;

    /** Oldest first. Readers go through it while the writer changes it. */
    private final List<Summary> files = new CopyOnWriteArrayList<>();

    /** The last file, if it may be appended to; else null. */
    private @Nullable Summary open;

    private long nextNumber;

    /** A file has records of one run, between two ticks. */
    record Summary(String name, long bytes, long run, long firstTick, long endTick) {
        Summary with(long moreBytes, long ofRun, long from, long to) {
            return new Summary(name, bytes + moreBytes, ofRun, Math.min(firstTick, from), Math.max(endTick, to));
        }
    }

    /** Reads a file that an earlier process left, and adds its records to its summary. */
    interface Reader {
        Summary read(Summary file) throws IOException;
    }

    /** @param capacity of all files together, in bytes */
    NumberedFiles(Disk disk, String suffix, int maxFileBytes, LongSupplier capacity, Reader reader) throws IOException {
        this.disk = disk;
        this.suffix = suffix;
        this.maxFileBytes = maxFileBytes;
        this.capacity = capacity;
        for (String name : disk.list()) {
            if (name.matches("\\d{12}" + Pattern.quote(suffix))) {
                files.add(reader.read(new Summary(name, disk.size(name), 0, Long.MAX_VALUE, 0)));
                nextNumber = Long.parseLong(name.substring(0, name.indexOf('.'))) + 1;
            }
        }
    }

    /** Oldest first. */
    List<Summary> all() {
        return files;
    }

    boolean isOpen(Summary file) {
        return file.equals(open);
    }

    boolean isFull(Summary file) {
        return file.bytes() >= Math.min(maxFileBytes, capacity.getAsLong() / MIN_FILES);
    }

    boolean hasRoomFor(int bytes) {
        return files.stream().mapToLong(Summary::bytes).sum() + bytes <= capacity.getAsLong();
    }

    /** Where a run's next record goes: the open file, or a new one. */
    Summary next(long run) {
        return open != null && open.run() == run
                ? open
                : new Summary(String.format(Locale.ROOT, "%012d", nextNumber++) + suffix, 0, run, Long.MAX_VALUE, 0);
    }

    /** @param grown the {@link #next} file, with these bytes added */
    void append(Summary grown, byte[] bytes) throws IOException {
        boolean isNew = grown.bytes() == bytes.length;
        open = null;
        try {
            disk.append(grown.name(), bytes);
        } catch (IOException e) {
            if (isNew) {
                disk.delete(grown.name());
            }
            throw e;
        }
        if (isNew) {
            files.add(grown);
        } else {
            files.set(files.size() - 1, grown);
        }
        open = isFull(grown) ? null : grown;
    }

    void deleteOldest() throws IOException {
        disk.delete(files.get(0).name());
        open = isOpen(files.remove(0)) ? null : open;
    }
}
