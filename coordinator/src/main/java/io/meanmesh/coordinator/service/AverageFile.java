package io.meanmesh.coordinator.service;

import io.meanmesh.console.output.Backlog;
import io.meanmesh.console.output.GrowingCsv;
import io.meanmesh.coordinator.journal.StoredBlocks;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.coordinator.run.Traffic;
import io.meanmesh.coordinator.service.AverageRows.Range;
import io.meanmesh.transport.Disk;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A coordinator's {@code --output}: CSV that grows by each block, across restarts. Rows that cannot be written wait in
 * memory. Those that do not fit there, or that a restart has lost, are taken from the journal.
 */
public final class AverageFile implements Telemetry {
    private static final int MAX_UNSTORED_SAMPLES = 4 * BlockResult.MAX_STRETCH;

    /** With no jump of the wall clock, a restart shifts the grid's times by less than this, and 100 ppm of drift. */
    private static final Duration MAX_SHIFT = Duration.ofSeconds(5);

    private static final int DRIFT_DIVISOR = 10_000;

    private final AverageRows rows;
    private final GrowingCsv csv;
    private final StoredBlocks stored;
    private final Backlog<Rows> backlog;

    /** The time of the last row that an earlier process wrote. */
    private final Instant writtenUntil;

    /** Whether that row lies ahead of the wall clock, which must then have jumped back. */
    private final boolean writtenAhead;

    /** The journal's last block at the start; null if it had none. */
    private final @Nullable BlockSlot lastSlot;

    /** Whether no row that is yet to come can be in the file already. */
    private boolean pastWritten;

    /** What is to come from the journal, before all of the backlog: a range from before the start, and one since. */
    private final Deque<Range> missing = new ArrayDeque<>();

    /** Whether the last of the missing ranges is the one since the start. */
    private boolean dropping;

    /** The journal has had all blocks up to this one. A live plan's rows come before their stretch does. */
    private long lastStoredIndex;

    private record Rows(Range range, String text) {}

    /**
     * Opens the file, and adds the rows that only the journal has. A full disk does not make this fail.
     *
     * @param disk the file's folder
     * @param quantities their names; none if the cluster names none
     * @param now by the wall clock
     * @param warnings is told when the file falls behind, and when it has caught up
     * @throws IOException if the file cannot be read, or is someone else's
     */
    public AverageFile(
            Disk disk,
            Path file,
            List<String> quantities,
            boolean details,
            StoredBlocks stored,
            Instant now,
            Telemetry warnings)
            throws IOException {
        this.stored = stored;
        rows = new AverageRows(quantities, details);
        EarlierOutput.prepare(disk, file, rows.header());
        csv = new GrowingCsv(disk, String.valueOf(file.getFileName()), rows.header());
        String lastLine = csv.resume();
        writtenUntil = AverageRows.time(lastLine);
        writtenAhead = writtenUntil.isAfter(now);
        lastSlot = stored.last().map(BlockResult::slot).orElse(null);
        pastWritten = lastSlot != null
                && Duration.between(lastSlot.time(lastSlot.length() - 1), writtenUntil)
                                .compareTo(Duration.ofNanos(lastSlot.intervalNanos() / 2))
                        < 0;
        lastStoredIndex = lastSlot == null ? -1 : lastSlot.index();
        rows.after(lastLine, stored).ifPresent(missing::add);
        backlog = new Backlog<>(file.toString(), new Output(), new OutputWarning(warnings));
        backlog.flush();
    }

    @Override
    public void block(BlockResult result) {
        lastStoredIndex = result.index();
        if (result.settings().isLive()) {
            backlog.flush();
        } else {
            addUnwritten(result);
        }
    }

    /** A live plan's rows are written as they come. */
    @Override
    public void current(BlockResult result) {
        addUnwritten(result);
    }

    /** After a restart, the file may have rows that the journal lacks: a live plan's last, or all since a backup. */
    private void addUnwritten(BlockResult result) {
        int first = 0;
        while (!pastWritten && first < result.length() && isWritten(result, first)) {
            first++;
        }
        if (first < result.length()) {
            pastWritten = true;
            add(result, first);
        }
    }

    @Override
    public void finished(Traffic traffic) {
        backlog.flush();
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

    private void add(BlockResult block, int firstSample) {
        BlockSlot slot = block.slot();
        Range range = new Range(slot.index(), slot.firstTick() + firstSample, slot.endTick());
        String text = rows.text(block, range.firstTick(), range.endTick());
        backlog.add(new Rows(range, text), text.length());
    }

    private final class Output implements Backlog.Output<Rows> {
        private boolean hasHeader;

        @Override
        public void write(Rows waiting) throws IOException {
            csv.append(waiting.text());
        }

        @Override
        public boolean drop(Rows waiting) {
            if (stored == StoredBlocks.NONE) {
                return false;
            }
            Range first = dropping ? missing.removeLast() : waiting.range();
            missing.add(
                    new Range(first.index(), first.firstTick(), waiting.range().endTick()));
            dropping = true;
            return true;
        }

        @Override
        public boolean refill() throws IOException {
            if (!hasHeader) {
                csv.append("");
                hasHeader = true;
            }
            while (!missing.isEmpty()) {
                Range range = missing.element();
                BlockResult block = stored.firstFrom(range.index()).orElse(null);
                if (block == null && range.index() > lastStoredIndex) {
                    return false;
                }
                if (block != null) {
                    csv.append(rows.text(block, range.firstTick(), range.endTick()));
                }
                missing.remove();
                if (block != null && block.slot().endTick() < range.endTick()) {
                    missing.addFirst(new Range(block.index() + 1, range.firstTick(), range.endTick()));
                }
            }
            dropping = false;
            return true;
        }
    }
}
