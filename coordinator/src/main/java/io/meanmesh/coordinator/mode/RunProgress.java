package io.meanmesh.coordinator.mode;

import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.Checkpoint;
import io.meanmesh.coordinator.run.Event;
import io.meanmesh.coordinator.run.Journal;
import io.meanmesh.coordinator.run.Roster;
import io.meanmesh.coordinator.run.Traffic;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.host.FileErrors;
import java.io.IOException;
import java.util.Optional;

/**
 * How far a run has come, kept in step with its journal: the next block's number and first tick move on together, and
 * only when the journal has taken the block before.
 */
public final class RunProgress {
    private final Journal journal;
    private final SamplingGrid grid;
    private final Notices notices;
    private long block;
    private long firstTick;

    /** The traffic of the stored blocks, and that which belongs to no block. */
    private Traffic total = Traffic.NONE;

    public RunProgress(Journal journal, SamplingGrid grid, Notices notices) {
        this.journal = journal;
        this.grid = grid;
        this.notices = notices;
        block = journal.resumed().map(Checkpoint::block).orElse(0L);
        firstTick = journal.resumed().map(Checkpoint::tick).orElse(0L);
    }

    /** The number of the first block that is not stored. */
    public long block() {
        return block;
    }

    public long firstTick() {
        return firstTick;
    }

    public Traffic total() {
        return total;
    }

    /** Counts traffic that belongs to no block. */
    public void add(Traffic traffic) {
        total = total.plus(traffic);
    }

    /** Returns whether the journal took the checkpoint. */
    public boolean saveCheckpoint(int members, boolean begun) {
        return write(() -> journal.saveCheckpoint(grid.checkpoint(block, firstTick, members, begun)));
    }

    /** Whether the journal has the grid's checkpoint. Only an adopted grid can have started without. */
    public boolean hasCheckpoint() {
        return !grid.isAdopted() || journal.resumed().isPresent();
    }

    /** Whether an agent runs a live plan of a run that the journal, having none, may take up. */
    public boolean mayAdopt(Wire.Hello hello) {
        return hello.getLivePlan() > 0 && journal.mayAdopt(hello.getGrid().getRun());
    }

    /** That of the last live plan, which may be of an earlier run. */
    public Optional<Roster> roster() {
        return journal.roster();
    }

    /** Returns whether the journal took it. */
    public boolean save(Roster roster) {
        return write(() -> journal.saveRoster(roster));
    }

    /** Returns whether the journal took the block. */
    public boolean store(BlockResult result) {
        if (!write(() -> journal.store(result))) {
            return false;
        }
        block = result.index() + 1;
        firstTick = result.slot().endTick();
        return true;
    }

    @FunctionalInterface
    private interface JournalWrite {
        void run() throws IOException;
    }

    private boolean write(JournalWrite write) {
        try {
            write.run();
            return true;
        } catch (IOException e) {
            notices.reportOnce(
                    Event.Kind.JOURNAL,
                    "The run's state cannot be written: " + FileErrors.describe(e) + " Block " + block
                            + " waits until it can, and the agents spool.");
            return false;
        }
    }
}
