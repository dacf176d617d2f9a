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
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;

/**
 * A coordinator's {@code --output}: CSV that grows by each block, across restarts. Rows that cannot be written wait in
 * memory. Those that do not fit there, or that a restart has lost, are taken from the journal.
 */
public final class AverageFile implements Telemetry {
    private final AverageRows rows;
    private final GrowingCsv csv;
    private final StoredBlocks stored;
    private final WrittenRows written;
    private final Backlog<Rows> backlog;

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
        Optional<BlockResult> last = stored.last();
        written = new WrittenRows(
                AverageRows.time(lastLine), last.map(BlockResult::slot).orElse(null), now);
        lastStoredIndex = last.map(BlockResult::index).orElse(-1L);
        last.flatMap(block -> rows.after(lastLine, block, stored)).ifPresent(missing::add);
        backlog = new Backlog<>(file.toString(), new Output(), new OutputWarning(warnings));
        backlog.flush();
    }

    @Override
    public void block(BlockResult result) {
        lastStoredIndex = result.index();
        if (result.settings().isLive()) {
            backlog.flush();
        } else {
            current(result);
        }
    }

    /** A live plan's rows are written as they come. */
    @Override
    public void current(BlockResult result) {
        BlockSlot slot = result.slot();
        long firstTick = slot.firstTick() + written.countIn(result);
        if (firstTick < slot.endTick()) {
            String text = rows.text(result, firstTick, slot.endTick());
            backlog.add(new Rows(new Range(slot.index(), firstTick, slot.endTick()), text), text.length());
        }
    }

    @Override
    public void finished(Traffic traffic) {
        backlog.flush();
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
