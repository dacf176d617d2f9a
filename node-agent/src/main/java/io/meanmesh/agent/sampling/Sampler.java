package io.meanmesh.agent.sampling;

import io.meanmesh.hal.Sensor;
import io.meanmesh.hal.device.Measurement;
import io.meanmesh.hal.device.Reason;
import io.meanmesh.proto.Clock;
import io.meanmesh.proto.message.SamplingHealth;
import io.meanmesh.proto.wire.Wire;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/**
 * Reads a node's sensors at every tick of the grid, on a thread of its own, so that neither a slow sensor nor a slow
 * disk holds up the network. Each tick's time is worked out from the origin, never from the tick before, so nothing
 * drifts.
 */
public final class Sampler implements SampleSource {
    public static final Duration DEFAULT_FLUSH = Duration.ofSeconds(30);

    /** The reason for ticks that passed while the sensor was still busy. */
    private static final String LATE = "LATE";

    /** The reason for ticks that passed while the agent was down, or had lost the time. */
    private static final String RESTART = "RESTART";

    /** An origin that moves by more ticks than this was not corrected, but found. */
    private static final int MAX_CORRECTION_TICKS = 8;

    /** When catching up, the sampler lets the thread's other timers run after so many ticks. */
    private static final int MAX_TICKS_PER_TURN = 256;

    /** A read that takes longer than this, and than the interval, has hung. A file may take a while to open. */
    private static final Duration MAX_READ = Duration.ofSeconds(3);

    private static final Duration MAX_RECORDED_READ = Duration.ofSeconds(30);

    private static final String HUNG =
            "A read of the sensor has hung. Check its wiring and driver; if that lasts, restart the agent.";

    private final SensorSpools sensors;
    private final boolean recorded;

    private final Clock clock;
    private final Logger log;
    private final Map<String, Long> missing = new TreeMap<>();
    private String problem = "";
    private volatile @Nullable Alignment alignment;

    /** The next tick to sample, with the grid that it is a tick of. */
    private volatile Cursor cursor = new Cursor(Wire.Grid.getDefaultInstance(), 0);

    /** When the sampler's thread last got on, or is next to wake. */
    private volatile long busySince;

    private boolean running;
    private long lastOrigin;

    private record Alignment(Wire.Grid grid, long origin) {}

    private record Cursor(Wire.Grid grid, long tick) {}

    /**
     * @param recorded whether the sensor can be read for past ticks, as a file can
     * @param clock its timers run on the sampler's thread; its time is the agent's
     */
    public Sampler(SensorSpools sensors, boolean recorded, Clock clock, Logger log) {
        this.sensors = sensors;
        this.recorded = recorded;

        this.clock = clock;
        this.log = log;
    }

    /** A {@link Sensor}'s reading, as a measurement. */
    public static Measurement measurement(double reading) {
        return Double.isFinite(reading)
                ? new Measurement.Value(reading)
                : new Measurement.Missing(Reason.NO_DATA, "The source has a gap.");
    }

    /**
     * Writes the spool and the live storage to their disk every so many nanoseconds, which is the most that a power cut
     * can lose.
     *
     * @param writer its timers run on another thread than the sampler's, which a sensor may hold up
     */
    public void flushEvery(long nanos, LiveStorage live, Clock writer) {
        writer.after(nanos, () -> {
            sensors.flush();
            live.flush();
            flushEvery(nanos, live, writer);
        });
    }

    @Override
    public void select(List<String> quantities) {
        sensors.select(quantities);
    }

    @Override
    public String unit(int quantity) {
        return sensors.input(quantity).map(input -> input.instrument().unit()).orElse("");
    }

    @Override
    public void setGrid(Wire.Grid grid) {
        if (grid.getIntervalNanos() <= 0) {
            throw new IllegalArgumentException("the coordinator's grid has no interval");
        }
        sensors.all().forEach(spool -> spool.setGrid(grid));
    }

    @Override
    public void setOrigin(long origin) {
        busySince = running ? busySince : clock.nanos();
        alignment = new Alignment(sensors.first().grid(), origin);
        if (!running) {
            running = true;
            clock.after(0, this::sample);
        }
    }

    @Override
    public boolean hasSampledUpTo(long tick) {
        Cursor here = cursor;
        return (here.grid().equals(sensors.first().grid()) && here.tick() >= tick) || hungTicks() > 0;
    }

    /** The ticks that have passed in a read that has hung; 0 if none has. */
    private long hungTicks() {
        Alignment now = alignment;
        if (now == null) {
            return 0;
        }
        long interval = now.grid().getIntervalNanos();
        long busy = clock.nanos() - busySince;
        return busy > Math.max(interval, (recorded ? MAX_RECORDED_READ : MAX_READ).toNanos()) ? busy / interval : 0;
    }

    @Override
    public double[] read(int quantity, long firstTick, int length) {
        return sensors.input(quantity)
                .map(input -> input.spool().read(firstTick, length))
                .orElseGet(() -> Spool.missing(length));
    }

    @Override
    public void release(long tick) {
        sensors.all().forEach(spool -> spool.release(tick));
    }

    @Override
    public void describeSpool(Wire.Hello.Builder hello) {
        hello.setGrid(sensors.first().grid())
                .setSpoolEnd(Math.max(
                        sensors.all().mapToLong(Spool::end).max().orElse(0),
                        sensors.first().sampledUpTo()));
    }

    @Override
    public synchronized SamplingHealth health() {
        Map<String, Long> counts = new TreeMap<>(missing);
        long hung = hungTicks();
        if (hung > 0) {
            counts.merge(Reason.TIMEOUT.name(), hung, Long::sum);
        }
        return new SamplingHealth(
                counts,
                sensors.all().mapToLong(Spool::dropped).sum(),
                hung > 0
                        ? HUNG
                        : Stream.concat(Stream.of(problem), sensors.all().map(Spool::problem))
                                .filter(text -> !text.isEmpty())
                                .findFirst()
                                .orElse(""));
    }

    private void sample() {
        Alignment now = Objects.requireNonNull(alignment);
        long interval = now.grid().getIntervalNanos();
        long due = Math.floorDiv(clock.nanos() - now.origin(), interval);
        boolean resumes = !cursor.grid().equals(now.grid())
                || Math.abs(now.origin() - lastOrigin) > MAX_CORRECTION_TICKS * interval;
        lastOrigin = now.origin();
        Spool spool = sensors.first();
        List<SensorSpools.Input> inputs = sensors.sampled();
        long tick = Math.max(
                cursor.grid().equals(now.grid())
                        ? cursor.tick()
                        : inputs.stream()
                                .mapToLong(input -> input.spool().end())
                                .min()
                                .orElse(0),
                spool.firstNeeded());
        if (!recorded && resumes) {
            long from = spool.sampledUpTo() > 0 ? spool.sampledUpTo() : tick;
            if (from < due) {
                recordMissing(RESTART, due - from, "The agent was not sampling for a while.");
            }
        } else if (!recorded && tick < due && hungTicks() > 0) {
            recordMissing(Reason.TIMEOUT.name(), due - tick, HUNG);
        } else if (!recorded && tick < due) {
            recordMissing(
                    LATE, due - tick, "The sensor or the board is too slow for this interval. Raise the interval.");
        }
        tick = recorded ? tick : Math.max(tick, due);
        busySince = clock.nanos();
        for (long end = Math.min(due + 1, tick + MAX_TICKS_PER_TURN); tick < end; tick++) {
            if (!measure(inputs, now.grid(), tick)) {
                // It is no reading of this tick. The next turn counts what was missed.
                cursor = new Cursor(now.grid(), tick);
                clock.after(0, this::sample);
                return;
            }
        }
        cursor = new Cursor(now.grid(), tick);
        spool.markSampled(now.grid(), Math.min(tick, due + 1));
        // Never longer than an interval, so that a new alignment is soon seen.
        long wait = Math.max(0, Math.min(interval, now.origin() + tick * interval - clock.nanos()));
        busySince = clock.nanos() + wait;
        clock.after(wait, this::sample);
    }

    /** Returns false if a read has hung. */
    private boolean measure(List<SensorSpools.Input> inputs, Wire.Grid grid, long tick) {
        boolean complete = true;
        for (SensorSpools.Input input : inputs) {
            Measurement measurement = input.instrument().measure(tick);
            if (!recorded && hungTicks() > 0) {
                return false;
            }
            busySince = clock.nanos();
            if (measurement instanceof Measurement.Value reading) {
                input.spool().put(grid, tick, reading.value());
            } else if (measurement instanceof Measurement.Missing none) {
                complete = false;
                recordMissing(
                        none.reason().name(),
                        1,
                        inputs.size() > 1 ? "No " + input.quantity() + ". " + none.problem() : none.problem());
            }
        }
        if (complete) {
            recordMissing("", 0, "");
        }
        return true;
    }

    private synchronized void recordMissing(String reason, long samples, String description) {
        // A sensor that fails every other time must not fill the log: it logs the 1st, 2nd, 4th, 8th... time.
        if (samples > 0) {
            long total = missing.merge(reason, samples, Long::sum);
            if (Long.highestOneBit(total) > total - samples) {
                log.warn(description + " (" + total + " missing so far: " + reason + ")");
            }
        }
        problem = description;
    }
}
