package io.meanmesh.agent.sampling;

import io.meanmesh.hal.device.Measurement;
import io.meanmesh.hal.device.Reason;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Reads the sensors of one device at every tick of the grid, on a thread of its own. Each reading starts so early that
 * it ends at its tick. Each tick's time is worked out from the origin, never from the tick before, so nothing drifts.
 */
final class DeviceSampler {
    /** The reason for ticks that passed while the sensor was still busy. */
    private static final String LATE = "LATE";

    /** The reason for ticks that passed while the agent was down, or had lost the time. */
    private static final String RESTART = "RESTART";

    /** An origin that moves by more ticks than this was not corrected, but found. */
    private static final int MAX_CORRECTION_TICKS = 8;

    /** A slow reading may end an interval over this after its tick. Under a live plan, half is the most that counts. */
    private static final int SLACK_DIVISOR = 4;

    /** When catching up, the sampler lets the thread's other timers run after so many ticks. */
    private static final int MAX_TICKS_PER_TURN = 256;

    /** A read that takes longer than this, and than the interval, has hung. A file may take a while to open. */
    private static final Duration MAX_READ = Duration.ofSeconds(3);

    private static final Duration MAX_RECORDED_READ = Duration.ofSeconds(30);

    private static final String HUNG =
            "A read of the sensor has hung. Check its wiring and driver; if that lasts, restart the agent.";

    private static final String TOO_SLOW = "The sensor or the board is too slow for this interval. Raise the interval.";

    private final SensorSpools sensors;
    private final String device;
    private final boolean recorded;
    private final Clock clock;
    private final MissingSamples missing;
    private final ReadTime readTime = new ReadTime();
    private volatile String problem = "";
    private volatile @Nullable Alignment alignment;

    /** The next tick to sample. */
    private volatile Cursor cursor = Cursor.NONE;

    /** The ticks before this one have been averaged, with or without their readings. */
    private Cursor averaged = Cursor.NONE;

    /** When the thread last got on, or is next to wake. */
    private volatile long busySince;

    private long lastOrigin;
    private long turns;

    private record Alignment(Wire.Grid grid, long origin) {}

    /** A tick, with the grid that it is a tick of. */
    private record Cursor(Wire.Grid grid, long tick) {
        static final Cursor NONE = new Cursor(Wire.Grid.getDefaultInstance(), 0);

        boolean hasReached(Wire.Grid otherGrid, long otherTick) {
            return grid.equals(otherGrid) && tick >= otherTick;
        }
    }

    /** @param clock its timers run on the device's thread; its time is the agent's */
    DeviceSampler(SensorSpools sensors, String device, boolean recorded, Clock clock, MissingSamples missing) {
        this.sensors = sensors;
        this.device = device;
        this.recorded = recorded;
        this.clock = clock;
        this.missing = missing;
    }

    /** Starts sampling, or corrects its time. */
    void setOrigin(long origin) {
        Alignment before = alignment;
        Wire.Grid grid = sensors.first().grid();
        busySince = before == null ? clock.nanos() : busySince;
        alignment = new Alignment(grid, origin);
        // A new grid's first tick may come long before the old one's next.
        if (before == null || !before.grid().equals(grid)) {
            clock.after(0, this::sample);
        }
    }

    /** Plans the next turn, in place of any other. */
    private void sampleAfter(long nanos) {
        long turn = ++turns;
        clock.after(nanos, () -> {
            if (turn == turns) {
                sample();
            }
        });
    }

    boolean hasSampledUpTo(long tick) {
        return cursor.hasReached(sensors.first().grid(), tick) || hungTicks() > 0;
    }

    /** Gives one of the device's sensors' samples for averaging. A reading of them that is still to come is late. */
    synchronized double[] read(Input input, long firstTick, int length) {
        averaged = new Cursor(sensors.first().grid(), firstTick + length);
        return input.read(firstTick, length);
    }

    /** The ticks that have passed in a read that has hung; 0 if none has. */
    long hungTicks() {
        Alignment now = alignment;
        if (now == null) {
            return 0;
        }
        long interval = now.grid().getIntervalNanos();
        long busy = clock.nanos() - busySince;
        return busy > Math.max(interval, (recorded ? MAX_RECORDED_READ : MAX_READ).toNanos()) ? busy / interval : 0;
    }

    /** What is wrong with the last reading, and how to mend it; empty if nothing is. */
    String problem() {
        return hungTicks() > 0 ? HUNG : problem;
    }

    private void sample() {
        Alignment now = Objects.requireNonNull(alignment);
        long interval = now.grid().getIntervalNanos();
        List<Input> inputs = sensors.sampled(device);
        long tick = Math.max(
                cursor.grid().equals(now.grid())
                        ? cursor.tick()
                        : inputs.stream()
                                .mapToLong(input -> input.spool().end())
                                .min()
                                .orElse(0),
                sensors.first().firstNeeded());
        // The last tick whose reading should have begun.
        long position = clock.nanos() + lead() - now.origin();
        long due = Math.floorDiv(position, interval);
        if (!recorded) {
            // A slow sensor that began late would stay late for many ticks, so it waits for one that it can meet.
            long slack = interval / SLACK_DIVISOR;
            long next = lead() > slack && position - due * interval > slack ? due + 1 : due;
            if (!inputs.isEmpty()) {
                countSkipped(inputs, now, tick, next);
            }
            tick = Math.max(tick, next);
        }
        lastOrigin = now.origin();
        cursor = new Cursor(now.grid(), tick);
        busySince = clock.nanos();
        for (long end = Math.min(due + 1, tick + MAX_TICKS_PER_TURN); tick < end; tick++) {
            if (!measure(inputs, now.grid(), tick)) {
                // It is no reading of this tick. The next turn counts what was missed.
                cursor = new Cursor(now.grid(), tick);
                sampleAfter(0);
                return;
            }
        }
        cursor = new Cursor(now.grid(), tick);
        sensors.first(device).markSampled(now.grid(), Math.min(tick, due + 1));
        // Never longer than an interval, so that a new alignment is soon seen.
        long wait = Math.max(0, Math.min(interval, now.origin() + tick * interval - lead() - clock.nanos()));
        busySince = clock.nanos() + wait;
        sampleAfter(wait);
    }

    /** How many nanoseconds before its tick a reading starts. */
    private long lead() {
        return recorded ? 0 : readTime.expected();
    }

    /** Counts the ticks that are left out and not held, from the one that was to be next up to the one that is. */
    private void countSkipped(List<Input> inputs, Alignment now, long tick, long next) {
        long firstMissing = next;
        for (Input input : inputs) {
            firstMissing = Math.min(firstMissing, Math.max(tick, input.holdUpTo(now.grid(), next)));
        }
        if (!cursor.grid().equals(now.grid())
                || Math.abs(now.origin() - lastOrigin)
                        > MAX_CORRECTION_TICKS * now.grid().getIntervalNanos()) {
            long sampled = sensors.first(device).sampledUpTo();
            count(RESTART, next - (sampled > 0 ? sampled : tick), "The agent was not sampling for a while.");
        } else if (hungTicks() > 0) {
            count(Reason.TIMEOUT.name(), next - firstMissing, HUNG);
        } else {
            count(LATE, next - firstMissing, TOO_SLOW);
        }
    }

    /** Returns false if a read has hung. */
    private boolean measure(List<Input> inputs, Wire.Grid grid, long tick) {
        long start = clock.nanos();
        boolean complete = true;
        for (Input input : inputs) {
            Measurement measurement = input.measure(tick);
            if (!recorded && hungTicks() > 0) {
                return false;
            }
            busySince = clock.nanos();
            if (measurement instanceof Measurement.Missing none) {
                if (tick < input.holdUpTo(grid, tick + 1)) {
                    missing.addHeld(none.reason().name(), named(input, none.problem()));
                } else {
                    complete = false;
                    count(none.reason().name(), 1, named(input, none.problem()));
                }
            } else if (!put(input, grid, tick, ((Measurement.Value) measurement).value())) {
                complete = false;
                count(LATE, 1, named(input, TOO_SLOW));
            }
        }
        readTime.measured(clock.nanos() - start);
        if (complete) {
            problem = "";
        }
        return true;
    }

    /** Spools a reading. Returns false if its tick has been averaged with neither it nor a held one. */
    private synchronized boolean put(Input input, Wire.Grid grid, long tick, double value) {
        boolean wasHeld = tick < input.holdUpTo(grid, tick);
        input.put(grid, tick, value);
        return wasHeld || !averaged.hasReached(grid, tick + 1);
    }

    private String named(Input input, String description) {
        return sensors.sampled().size() > 1 ? "No " + input.quantity() + ". " + description : description;
    }

    private void count(String reason, long samples, String description) {
        if (samples > 0) {
            missing.add(reason, samples, description);
            problem = description;
        }
    }
}
