package io.meanmesh.coordinator.journal;

import io.meanmesh.console.json.Json;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.transport.Disk;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds blocks in the files of a {@link DiskJournal} by bisection, while that is written or not. */
public final class JournalReader implements StoredBlocks {
    private static final Logger LOG = LoggerFactory.getLogger(JournalReader.class);
    private static final Pattern INDEX = Pattern.compile("\"index\":(\\d+),");

    /** A line's index is within so many bytes of its start. */
    private static final int INDEX_BYTES = 64;

    private final Disk disk;

    public JournalReader(Disk disk) {
        this.disk = disk;
    }

    @Override
    public Optional<BlockResult> firstFrom(long index) {
        return find(index, false);
    }

    @Override
    public Optional<BlockResult> lastBefore(long index) {
        return find(index, true);
    }

    /** What cannot be read counts as not there: the outputs must go on with newer blocks. */
    private Optional<BlockResult> find(long index, boolean before) {
        try {
            return Optional.ofNullable(search(index, before));
        } catch (IOException | RuntimeException e) {
            LOG.warn("The journal's earlier blocks cannot be read, so no output can catch up from them: "
                    + e.getMessage());
            return Optional.empty();
        }
    }

    private @Nullable BlockResult search(long index, boolean before) throws IOException {
        List<String> files = new ArrayList<>(disk.list().stream()
                .filter(DiskJournal.ROLLED.asMatchPredicate())
                .toList());
        files.add(DiskJournal.BLOCKS);
        for (int i = 0; i < files.size(); i++) {
            String file = files.get(before ? files.size() - 1 - i : i);
            long wholeSize = DiskJournal.lineStart(disk, file, disk.size(file));
            long offset = offsetOf(file, wholeSize, index);
            if (before ? offset > 0 : offset < wholeSize) {
                long start = before ? DiskJournal.lineStart(disk, file, offset - 1) : offset;
                return BlockJson.read(Json.parse(text(file, start, (int) (lineEnd(file, start) - start))));
            }
        }
        return null;
    }

    /** Where the first line of this index or a later one starts; the size if there is none. */
    private long offsetOf(String file, long size, long index) throws IOException {
        long low = 0;
        long high = size;
        while (low < high) {
            long start = DiskJournal.lineStart(disk, file, (low + high) / 2);
            Matcher found = INDEX.matcher(text(file, start, INDEX_BYTES));
            if (!found.find()) {
                throw new IOException(file + " is damaged at byte " + start + ".");
            }
            if (Long.parseLong(found.group(1)) < index) {
                low = lineEnd(file, start);
            } else {
                high = start;
            }
        }
        return low;
    }

    /** The offset after the next line end. */
    private long lineEnd(String file, long start) throws IOException {
        for (long from = start; from < disk.size(file); from += DiskJournal.READ_BYTES) {
            // In Latin-1, each byte is a character.
            int found = new String(disk.read(file, from, DiskJournal.READ_BYTES), StandardCharsets.ISO_8859_1)
                    .indexOf('\n');
            if (found >= 0) {
                return from + found + 1;
            }
        }
        throw new IOException(file + " was cut short while it was read.");
    }

    private String text(String file, long offset, int length) throws IOException {
        return new String(disk.read(file, offset, length), StandardCharsets.UTF_8);
    }
}
