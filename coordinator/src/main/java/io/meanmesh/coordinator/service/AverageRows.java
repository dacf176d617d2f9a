package io.meanmesh.coordinator.service;

import io.meanmesh.coordinator.journal.StoredBlocks;
import io.meanmesh.coordinator.run.AverageColumns;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.BlockSlot;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * The rows of an {@link AverageFile}: how samples become rows, and which sample a row was.
 *
 * @param quantities their names; none if the cluster names none
 */
record AverageRows(List<String> quantities, boolean details) {
    /** How many blocks from before a row's time are searched for it. They can be newer, if the clock jumped back. */
    private static final int SEARCHED_EARLIER_BLOCKS = 16;

    /** The samples from one tick up to another, which are in the block of this index or in later ones. */
    record Range(long index, long firstTick, long endTick) {}

    List<String> header() {
        return AverageColumns.header(quantities, details);
    }

    /** The rows of a block's samples from one tick up to another. */
    String text(BlockResult block, long firstTick, long endTick) {
        BlockSlot slot = block.slot();
        StringBuilder rows = new StringBuilder();
        for (long tick = Math.max(firstTick, slot.firstTick()); tick < Math.min(endTick, slot.endTick()); tick++) {
            int sample = (int) (tick - slot.firstTick());
            rows.append(slot.time(sample)).append(cells(block, sample)).append('\n');
        }
        return rows.toString();
    }

    /** A line's time; {@link Instant#MIN} if it is no row. */
    static Instant time(String line) {
        try {
            return Instant.parse(line.replaceFirst(",.*", ""));
        } catch (DateTimeParseException headerOrNothing) {
            return Instant.MIN;
        }
    }

    /** The stored samples that come after a file's last line. There are none if that row itself is not stored. */
    Optional<Range> after(String line, BlockResult last, StoredBlocks stored) {
        if (!fits(last)) {
            return Optional.empty();
        }
        long end = last.slot().endTick();
        Instant time = time(line);
        if (last.index() == 0 && time.isBefore(last.slot().time(-1))) {
            return Optional.of(new Range(0, last.slot().firstTick(), end));
        }
        BlockResult block = last;
        int earlier = 0;
        // Where the file has been moved away or emptied, the stored blocks' rows have gone with it.
        while (block != null && earlier < SEARCHED_EARLIER_BLOCKS && !time.equals(Instant.MIN)) {
            BlockSlot slot = block.slot();
            long sample = nearestSample(slot, time);
            if (sample >= 0
                    && sample < slot.length()
                    && line.replaceFirst("[^,]*", "").equals(cells(block, (int) sample))) {
                return Optional.of(new Range(slot.index(), slot.firstTick() + sample + 1, end));
            }
            earlier += sample >= 0 ? 1 : 0;
            block = stored.lastBefore(slot.index())
                    .filter(before -> fits(before) && before.slot().endTick() <= slot.firstTick())
                    .orElse(null);
        }
        return Optional.empty();
    }

    /** Not the exact time: a live row is stamped when it comes, and its stretch later, each to the millisecond. */
    private static long nearestSample(BlockSlot slot, Instant time) {
        Duration since = Duration.between(slot.time(0), time);
        return Math.round((since.getSeconds() * 1e9 + since.getNano()) / slot.intervalNanos());
    }

    private boolean fits(BlockResult block) {
        return block.names().equals(quantities);
    }

    private String cells(BlockResult block, int sample) {
        return AverageColumns.cells(block, sample, details).stream()
                .map(cell -> cell.contains(",") || cell.contains("\"")
                        ? ",\"" + cell.replace("\"", "\"\"") + '"'
                        : "," + cell)
                .collect(Collectors.joining());
    }
}
