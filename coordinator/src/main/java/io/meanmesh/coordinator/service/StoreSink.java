package io.meanmesh.coordinator.service;

import io.meanmesh.console.output.Backlog;
import io.meanmesh.coordinator.journal.StoredBlocks;
import io.meanmesh.coordinator.report.FinishedBlock;
import io.meanmesh.coordinator.report.Sink;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.coordinator.run.Event;
import io.meanmesh.coordinator.run.RadioHealth;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.coordinator.run.Traffic;
import io.meanmesh.coordinator.run.Warning;
import io.meanmesh.coordinator.store.RunWriter;
import io.meanmesh.coordinator.store.StoreException;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.function.LongUnaryOperator;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A coordinator's store. Blocks that cannot be written wait in memory. Those that do not fit there, or that a restart
 * has lost, are taken from the journal.
 */
final class StoreSink implements Sink {
    private static final Logger LOG = LoggerFactory.getLogger(StoreSink.class);

    /** What a block takes in memory apart from its samples, roughly. */
    private static final int BYTES_PER_BLOCK = 1000;

    /** Well above the 5 s for which a try holds up the run, if another program has locked the store. */
    private static final long RETRY_MILLIS = 20_000;

    private final RunWriter writer;
    private final StoredBlocks stored;
    private final LongUnaryOperator grids;
    private final Backlog<FinishedBlock> backlog;

    // The indices of the blocks that are to come from the journal, before all of the backlog. None if they are equal.
    private long missingFrom;
    private long missingEnd;

    private long lastTryMillis;

    /** The interval of the run that the writer is writing. */
    private long intervalNanos;

    /**
     * Adds the blocks that only the journal has. A store that does not know the run begins with the last.
     *
     * @param writer one that reports its failures to {@link #fail}
     * @param intervalNanos that of the writer's run
     * @param grids gives the number of the grid that has an interval; 0 if its run is unknown
     */
    StoreSink(
            RunWriter writer,
            String name,
            StoredBlocks stored,
            long intervalNanos,
            LongUnaryOperator grids,
            Telemetry warnings) {
        this.grids = grids;
        this.writer = writer;
        this.stored = stored;
        this.intervalNanos = intervalNanos;
        Optional<BlockResult> last = stored.last();
        missingEnd = last.map(block -> block.index() + 1).orElse(0L);
        long next = writer.nextBlock().orElse(Math.max(0, missingEnd - 1));
        missingFrom = Math.min(missingEnd, next == 0 ? firstOfRun(last) : next);
        backlog = new Backlog<>("the store " + name, new Output(), new OutputWarning(warnings));
        backlog.flush();
    }

    /** The index of the first block of the writer's run, which need not be 0 after an edit of the interval. */
    private long firstOfRun(Optional<BlockResult> last) {
        long first = missingEnd;
        for (Optional<BlockResult> block = last;
                block.isPresent() && block.get().slot().intervalNanos() == intervalNanos;
                block = stored.lastBefore(first)) {
            first = block.get().index();
        }
        return first;
    }

    static void fail(StoreException failure) {
        throw failure;
    }

    @Override
    public void begun(BlockSlot slot, RunSetup setup, List<String> members) {
        try {
            writerFor(slot).begun(slot, setup, members);
        } catch (StoreException e) {
            LOG.debug("The run will be entered with its first block.", e);
        }
    }

    @Override
    public void event(Event event) {
        writer.event(event);
    }

    @Override
    public void unit(String sensed, String unit) {
        writer.unit(sensed, unit);
    }

    @Override
    public void warning(Warning warning, boolean active) {
        writer.warning(warning, active);
    }

    @Override
    public void radio(String node, RadioHealth radio) {
        writer.radio(node, radio);
    }

    @Override
    public void publish(FinishedBlock finished) {
        BlockResult block = finished.block();
        backlog.add(finished, (long) block.quantities().size() * (BYTES_PER_BLOCK + Double.BYTES * block.length()));
    }

    /** Tries again now and then, as the next stretch may be hours away. */
    @Override
    public void publishCurrent(FinishedBlock current) {
        long millis = current.block().slot().startMillis();
        if (Math.abs(millis - lastTryMillis) >= RETRY_MILLIS) {
            lastTryMillis = millis;
            backlog.flush();
        }
    }

    @Override
    public void finished(Traffic traffic) {
        backlog.flush();
        try {
            writer.finished(traffic);
        } catch (StoreException e) {
            LOG.warn(e.getMessage() + " It lacks the end of the run.");
        }
    }

    @Override
    public void close() {
        writer.close();
    }

    /** After an edit of the interval, the blocks of the outage still belong to the earlier run. */
    private RunWriter writerFor(BlockSlot slot) {
        if (slot.intervalNanos() != intervalNanos) {
            writer.changeRun(() -> grids.applyAsLong(slot.intervalNanos()));
            intervalNanos = slot.intervalNanos();
        }
        return writer;
    }

    private final class Output implements Backlog.Output<FinishedBlock> {
        @Override
        public void write(FinishedBlock block) throws IOException {
            try {
                writerFor(block.block().slot()).publish(block);
            } catch (StoreException e) {
                throw new IOException(e.reason(), e);
            }
        }

        @Override
        public boolean drop(FinishedBlock finished) {
            long index = finished.block().index();
            missingFrom = missingFrom < missingEnd ? missingFrom : index;
            missingEnd = index + 1;
            return stored != StoredBlocks.NONE;
        }

        @Override
        public boolean refill() throws IOException {
            while (missingFrom < missingEnd) {
                BlockResult block = stored.firstFrom(missingFrom)
                        .filter(found -> found.index() < missingEnd)
                        .orElse(null);
                if (block != null && grids.applyAsLong(block.slot().intervalNanos()) != 0) {
                    write(FinishedBlock.of(block));
                }
                missingFrom = block == null ? missingEnd : block.index() + 1;
            }
            return true;
        }
    }
}
