package io.meanmesh.coordinator.mode;

import io.meanmesh.averaging.signal.SplitMix;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.coordinator.run.Checkpoint;
import io.meanmesh.coordinator.run.Timing;
import io.meanmesh.proto.message.Admission;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Clock;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** When samples are due: tick t comes t intervals after an origin on the coordinator's monotonic clock. */
public final class SamplingGrid {
    /** A wall clock that puts a restart further ahead than this is not believed. */
    private static final long MAX_GAP_MILLIS = TimeUnit.DAYS.toMillis(31);

    private static final long MAX_GAP_TICKS = 10_000_000;

    /** Timeouts to wait for an agent's position, which is as long as the agent waits for the answer. */
    private static final int POSITION_TIMEOUTS = 3;

    /** A checkpoint's time may be off by its rounding to milliseconds, and by 200 ppm of its age. */
    private static final long ROUNDING = TimeUnit.MILLISECONDS.toNanos(2);

    private static final long DRIFT_DIVISOR = 5000;

    private final Clock clock;
    private final Timing configured;

    /** The configured one, but with the interval of the grid in force. */
    private Timing timing;

    private @Nullable Checkpoint resumed;
    private Wire.Grid grid;
    private boolean started;

    /** Whether the origin is from an agent that has gone on sampling. */
    private boolean recovered;

    /** Whether the run is one that agents have told of, as the coordinator had lost its state. */
    private boolean adopted;

    private long origin;

    /** The tick after the last one that any agent has spooled. */
    private long spoolEnd;

    /** Until the grid has started: the agents that are to say where it stands, and when each was admitted. */
    private final Map<String, Long> askedAt = new HashMap<>();

    /** Goes on with a checkpoint's grid, even if the interval has been edited. */
    public SamplingGrid(Clock clock, Timing configured, Optional<Checkpoint> before) {
        this.clock = clock;
        this.configured = configured;
        resumed = before.orElse(null);
        timing = before.map(known -> configured.withInterval(known.interval())).orElse(configured);
        grid = before.map(known -> wire(known.run(), known.anchorTick())).orElseGet(() -> wire(newRun(), 0));
    }

    private long newRun() {
        return SplitMix.derive(clock.wallMillis(), clock.nanos()) | 1;
    }

    private Wire.Grid wire(long run, long anchorTick) {
        return Wire.Grid.newBuilder()
                .setIntervalNanos(timing.interval())
                .setRun(run)
                .setAnchorTick(anchorTick)
                .build();
    }

    public Timing timing() {
        return timing;
    }

    /** Whether the interval has been edited, and the grid is still the one from before. */
    public boolean hasEarlierInterval() {
        return timing.interval() != configured.interval();
    }

    /** Leaves the earlier grid for that of a new run, which has yet to start. */
    public void beginAnew() {
        timing = configured;
        resumed = null;
        grid = wire(newRun(), 0);
        started = false;
        recovered = false;
        adopted = false;
        spoolEnd = 0;
        askedAt.clear();
    }

    /**
     * Takes an agent's grid for that of a run which has yet to start, if it has its interval. Returns whether it has.
     */
    public boolean adopt(Wire.Hello hello) {
        boolean fits = !started() && !adopted && hello.getGrid().getIntervalNanos() == timing.interval();
        if (fits) {
            grid = hello.getGrid();
            adopted = true;
        }
        return fits;
    }

    public boolean isAdopted() {
        return adopted;
    }

    /** The tick after the last that agents have sampled. */
    public long spooledUpTo() {
        return recovered ? firstTickAfter(0) : spoolEnd;
    }

    /** Whether the origin is fixed, or blocks are read on demand and need none. */
    public boolean started() {
        return started || !timing.hasGrid();
    }

    /** After a restart, an agent that has gone on sampling knows better than any wall clock where the grid stands. */
    public void recoverFrom(Wire.Hello hello) {
        if (started() || hello.getGrid().getRun() != grid.getRun()) {
            return;
        }
        spoolEnd = Math.max(spoolEnd, hello.getSpoolEnd());
        if (hello.getGrid().getAnchorTick() > grid.getAnchorTick()) {
            // The checkpoint is from an older copy of the state.
            grid = wire(grid.getRun(), hello.getGrid().getAnchorTick());
            askedAt.clear();
        }
        if (!hello.hasPositionMicros() || !hello.getGrid().equals(grid)) {
            return;
        }
        if (hello.getRepeatsPosition()) {
            askedAt.put(hello.getName(), clock.nanos());
        } else {
            recover(hello.getPositionMicros(), clock.nanos(), 0);
        }
    }

    /** Takes the heartbeat that answers an agent's admission. Returns whether that has started the grid. */
    public boolean recoverFrom(String agent, Wire.Heartbeat heartbeat) {
        Long asked = askedAt.remove(agent);
        if (started() || asked == null || !heartbeat.hasPositionMicros()) {
            return false;
        }
        recover(heartbeat.getPositionMicros(), asked, 1000 * Integer.toUnsignedLong(heartbeat.getUncertaintyMicros()));
        return true;
    }

    /** Whether an agent is about to say where the grid stands, so that it must not be anchored anew. */
    public boolean isRecovering() {
        return !started
                && askedAt.values().stream().anyMatch(at -> clock.nanos() - at < POSITION_TIMEOUTS * timing.timeout());
    }

    /**
     * The grid stood at this position at some moment since a time, by a clock of some uncertainty. The checkpoint's
     * origin is kept if it fits that but for drift, so that the errors of many restarts do not add up. Otherwise the
     * moment is taken to be half way.
     */
    private void recover(long positionMicros, long since, long uncertainty) {
        long earliest = since - 1000 * positionMicros - uncertainty;
        long latest = clock.nanos() - 1000 * positionMicros + uncertainty;
        origin = earliest + (latest - earliest) / 2;
        if (resumed != null) {
            long saved = savedOrigin(resumed);
            long nearest = earliest + Math.max(0, Math.min(latest - earliest, saved - earliest));
            long age = TimeUnit.MILLISECONDS.toNanos(Math.abs(clock.wallMillis() - resumed.tickMillis()));

            origin = Math.abs(nearest - saved) <= ROUNDING + age / DRIFT_DIVISOR ? nearest : origin;
        }
        started = true;
        recovered = true;
    }

    /**
     * Chooses the origin with no agent's help, so that every sample taken so far is in the past. It is the
     * checkpoint's, if the wall clock can be believed.
     */
    public void anchor(long nextTick) {
        long tick = Math.max(nextTick, spoolEnd);
        // A moment's lead, for the agents to learn the time.
        long lead = timing.timeout() / 10;
        long gapMillis = resumed == null ? -1 : clock.wallMillis() - resumed.tickMillis();
        origin = clock.nanos() + lead - tick * timing.interval();
        if (resumed != null
                && Math.abs(gapMillis) <= MAX_GAP_MILLIS
                && TimeUnit.MILLISECONDS.toNanos(gapMillis) / timing.interval() <= MAX_GAP_TICKS
                && savedOrigin(resumed) - origin < timing.interval()) {
            origin = savedOrigin(resumed);
            tick = firstTickAfter(lead);
        }
        grid = grid.toBuilder().setAnchorTick(tick).build();
    }

    private long savedOrigin(Checkpoint checkpoint) {
        return clock.nanos()
                - TimeUnit.MILLISECONDS.toNanos(clock.wallMillis() - checkpoint.tickMillis())
                - checkpoint.tick() * timing.interval();
    }

    public Wire.Grid wire() {
        return grid;
    }

    /** Agents may now be told of the origin that was chosen. */
    public void start() {
        started = true;
    }

    /** Nanoseconds until a tick is due. */
    public long until(long tick) {
        return timing.hasGrid() ? origin + tick * timing.interval() - clock.nanos() : 0;
    }

    /** The first tick that is due in more than so many nanoseconds. */
    public long firstTickAfter(long nanos) {
        return Math.floorDiv(clock.nanos() + nanos - origin, timing.interval()) + 1;
    }

    public BlockSlot slot(long block, long tick, int length) {
        return new BlockSlot(block, tick, length, wallMillis(tick), timing.interval());
    }

    Checkpoint checkpoint(long block, long tick, int members, boolean begun) {
        return new Checkpoint(
                grid.getRun(), timing.interval(), grid.getAnchorTick(), block, tick, wallMillis(tick), members, begun);
    }

    public Admission admission(long heartbeatInterval, long firstNeededTick) {
        return new Admission(timing.timeout(), heartbeatInterval, started ? grid : null, firstNeededTick);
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
