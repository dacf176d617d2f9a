package io.meanmesh.coordinator.service;

import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.BlockSlot;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Tells which samples an earlier process has written to an {@link AverageFile} already. After a restart, the file may
 * have rows that the journal lacks: a live plan's last, or all since a backup.
 */
final class WrittenRows {
    private static final int MAX_UNSTORED_SAMPLES = 4 * BlockResult.MAX_STRETCH;

    /** With no jump of the wall clock, a restart shifts the grid's times by less than this, and 100 ppm of drift. */
    private static final Duration MAX_SHIFT = Duration.ofSeconds(5);

    private static final int DRIFT_DIVISOR = 10_000;

    /** The time of the last row that an earlier process wrote. */
    private final Instant writtenUntil;

    /** Whether that row lies ahead of the wall clock, which must then have jumped back. */
    private final boolean writtenAhead;

    /** The journal's last block at the start; null if it had none. */
    private final @Nullable BlockSlot lastSlot;

    /** Whether no row that is yet to come can be in the file already. */
    private boolean pastWritten;

    /** @param now by the wall clock */
    WrittenRows(Instant writtenUntil, @Nullable BlockSlot lastSlot, Instant now) {
        this.writtenUntil = writtenUntil;
        this.lastSlot = lastSlot;
        writtenAhead = writtenUntil.isAfter(now);
        pastWritten = lastSlot != null
                && Duration.between(lastSlot.time(lastSlot.length() - 1), writtenUntil)
                                .compareTo(Duration.ofNanos(lastSlot.intervalNanos() / 2))
                        < 0;
    }

    /** How many of the next block's samples are in the file. */
    int countIn(BlockResult block) {
        int count = 0;
        while (!pastWritten && count < block.length() && isWritten(block, count)) {
            count++;
        }
        pastWritten |= count < block.length();
        return count;
    }

    private boolean isWritten(BlockResult block, int sample) {
        BlockSlot slot = block.slot();
        Duration ahead = Duration.between(slot.time(sample), writtenUntil);
        if (ahead.compareTo(Duration.ofNanos(-slot.intervalNanos() / 2)) <= 0) {
            return false;
        }
        // If the wall clock has jumped, times tell nothing of rows that are further ahead than the journal can lag.
        return !clockHasJumped(slot)
                || (block.settings().isLive()
                        && ahead.compareTo(
                                        Duration.ofNanos(slot.intervalNanos()).multipliedBy(MAX_UNSTORED_SAMPLES))
                                < 0);
    }

    private boolean clockHasJumped(BlockSlot slot) {
        if (writtenAhead || lastSlot == null) {
            return writtenAhead;
        }
        Duration since =
                Duration.ofNanos(lastSlot.intervalNanos()).multipliedBy(slot.firstTick() - lastSlot.firstTick());
        Duration shift = Duration.between(lastSlot.time(0).plus(since), slot.time(0));
        return shift.abs().compareTo(MAX_SHIFT.plus(since.dividedBy(DRIFT_DIVISOR))) > 0;
    }
}
