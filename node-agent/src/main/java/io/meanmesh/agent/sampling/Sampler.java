package io.meanmesh.agent.sampling;

import io.meanmesh.hal.Sensor;
import io.meanmesh.hal.device.Measurement;
import io.meanmesh.hal.device.Reason;
import io.meanmesh.proto.message.SamplingHealth;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Clock;
import java.time.Duration;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.slf4j.Logger;

/**
 * Reads a node's sensors at every tick of the grid. Each device has a thread of its own, so that a slow sensor holds up
 * neither the network nor the node's other devices.
 */
public final class Sampler implements SampleSource {
    public static final Duration DEFAULT_FLUSH = Duration.ofSeconds(30);

    private final SensorSpools sensors;
    private final MissingSamples missing;
    private final Map<String, DeviceSampler> devices = new LinkedHashMap<>();

    /** With one clock for all devices, as where no reading takes time. */
    public Sampler(SensorSpools sensors, boolean recorded, Clock clock, Logger log) {
        this(sensors, recorded, device -> clock, log);
    }

    /**
     * @param recorded whether the sensors can be read for past ticks, as a file can
     * @param clocks for each device, one whose timers run on that device's thread, and whose time is the agent's
     */
    public Sampler(SensorSpools sensors, boolean recorded, Function<String, Clock> clocks, Logger log) {
        this.sensors = sensors;
        missing = new MissingSamples(log);
        for (String device : sensors.devices()) {
            devices.put(device, new DeviceSampler(sensors, device, recorded, clocks.apply(device), missing));
        }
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
        devices.values().forEach(device -> device.setOrigin(origin));
    }

    @Override
    public boolean hasSampledUpTo(long tick) {
        return devices.values().stream().allMatch(device -> device.hasSampledUpTo(tick));
    }

    @Override
    public double[] read(int quantity, long firstTick, int length) {
        return sensors.input(quantity)
                .map(input ->
                        Objects.requireNonNull(devices.get(input.device())).read(input, firstTick, length))
                .orElseGet(() -> Spool.missing(length));
    }

    @Override
    public BitSet held(int quantity, long firstTick, int length) {
        return sensors.input(quantity)
                .map(input -> input.held(firstTick, length))
                .orElse(NONE_HELD);
    }

    @Override
    public void release(long tick) {
        sensors.all().forEach(spool -> spool.release(tick));
    }

    @Override
    public void describeSpool(Wire.Hello.Builder hello) {
        hello.setGrid(sensors.first().grid())
                .setSpoolEnd(sensors.all()
                        .mapToLong(spool -> Math.max(spool.end(), spool.sampledUpTo()))
                        .max()
                        .orElse(0));
    }

    @Override
    public SamplingHealth health() {
        Map<String, Long> counts = missing.counts();
        long hung =
                devices.values().stream().mapToLong(DeviceSampler::hungTicks).sum();
        if (hung > 0) {
            counts.merge(Reason.TIMEOUT.name(), hung, Long::sum);
        }
        return new SamplingHealth(
                counts,
                sensors.all().mapToLong(Spool::dropped).sum(),
                Stream.concat(
                                devices.values().stream().map(DeviceSampler::problem),
                                sensors.all().map(Spool::problem))
                        .filter(text -> !text.isEmpty())
                        .findFirst()
                        .orElse(""));
    }
}
