package io.meanmesh.coordinator.steering;

import io.meanmesh.averaging.signal.SplitMix;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.coordinator.run.Checkpoint;
import io.meanmesh.coordinator.run.Timing;
import io.meanmesh.proto.Clock;
import io.meanmesh.proto.wire.Wire;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The sampling grid, which runs on the coordinator's monotonic clock. */
public final class SamplingGrid {
    /** A wall clock that puts a restart further ahead than this is not believed. */
    private static final long LONGEST_GAP_MILLIS = TimeUnit.DAYS.toMillis(31);

    private static final long LONGEST_GAP_TICKS = 10_000_000;

    private final Clock clock;
    private final Timing timing;
    private final @Nullable Checkpoint resumed;
    private Wire.Grid grid;
    private boolean started;
    private long origin;
    private long spooled;

    /** Another interval than before makes another grid. */
    SamplingGrid(Clock clock, Timing timing, Optional<Checkpoint> before) {
        this.clock = clock;
        this.timing = timing;
        resumed = before.filter(known -> known.interval() == timing.interval()).orElse(null);
        grid = Wire.Grid.newBuilder()
                .setIntervalNanos(timing.interval())
                .setRun(resumed == null ? SplitMix.derive(clock.wallMillis(), clock.nanos()) | 1 : resumed.run())
                .setSince(resumed == null ? 0 : resumed.since())
                .build();
    }

    /** Whether the grid has its place in time, or needs none. */
    boolean started() {
        return started || !timing.paced();
    }

    /** After a restart, an agent that has gone on sampling knows better than any wall clock where the grid stands. */
    void learn(Wire.Hello hello) {
        if (started() || hello.getGrid().getRun() != grid.getRun()) {
            return;
        }
        spooled = Math.max(spooled, hello.getSpooled());
        if (hello.hasPositionMicros() && hello.getGrid().equals(grid)) {
            origin = clock.nanos() - 1000 * hello.getPositionMicros();
            started = true;
        }
    }

    /** Places the grid with no agent's help, so that no sample that exists lies in its future. */
    void place(long nextTick) {
        long tick = Math.max(nextTick, spooled);
        long gapMillis = resumed == null ? -1 : clock.wallMillis() - resumed.tickMillis();
        long gapTicks = TimeUnit.MILLISECONDS.toNanos(gapMillis) / timing.interval();
        if (gapMillis >= 0 && gapMillis <= LONGEST_GAP_MILLIS && gapTicks <= LONGEST_GAP_TICKS) {
            tick = Math.max(tick, nextTick + gapTicks + 1);
        }
        // A moment's lead, for the agents to learn the time.
        origin = clock.nanos() + timing.patience() / 10 - tick * timing.interval();
        grid = grid.toBuilder().setSince(tick).build();
    }

    /** Agents may now be told of the grid that was placed. */
    void start() {
        started = true;
    }

    /** Nanoseconds until a tick is due. */
    long until(long tick) {
        return timing.paced() ? origin + tick * timing.interval() - clock.nanos() : 0;
    }

    BlockSlot slot(long block, long tick, int length) {
        return new BlockSlot(block, tick, length, wallMillis(tick), timing.interval());
    }

    Checkpoint checkpoint(long block, long tick, int members, boolean begun) {
        return new Checkpoint(
                grid.getRun(), timing.interval(), grid.getSince(), block, tick, wallMillis(tick), members, begun);
    }

    Wire.Admitted admission(int blockLength, long needed) {
        Wire.Admitted.Builder terms = Wire.Admitted.newBuilder()
                .setPatienceMillis(Math.max(1, TimeUnit.NANOSECONDS.toMillis(timing.patience())))
                .setPulseMillis(Math.max(1, TimeUnit.NANOSECONDS.toMillis(timing.pulse(blockLength))));
        return (started ? terms.setGrid(grid).setNeeded(needed) : terms).build();
    }

    public Wire.Time time() {
        return started
                ? Wire.Time.newBuilder().setPositionMicros(-until(0) / 1000).build()
                : Wire.Time.getDefaultInstance();
    }

    private long wallMillis(long tick) {
        return clock.wallMillis() + Math.round(until(tick) / 1e6);
    }
}
