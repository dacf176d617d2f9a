package io.meanmesh.simulator.field;

import io.meanmesh.agent.sampling.SampleSource;
import io.meanmesh.proto.message.SamplingHealth;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.simulator.time.EventQueue;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * The referee at a sampler: an agent must not go on waiting for a sensor that has long hung, or the cluster falls
 * behind.
 */
final class HangCheck implements SampleSource {
    /** With two intervals, more than any sampler takes to see a hang. */
    private static final long GRACE = TimeUnit.SECONDS.toNanos(31);

    private final SampleSource sampler;
    private final Host host;
    private final EventQueue events;
    private Wire.Grid grid = Wire.Grid.getDefaultInstance();

    /** When this process began to sample. */
    private long startedAt = EventQueue.END;

    HangCheck(SampleSource sampler, Host host, EventQueue events) {
        this.sampler = sampler;
        this.host = host;
        this.events = events;
    }

    /** The one that it last was given. */
    Wire.Grid grid() {
        return grid;
    }

    @Override
    public boolean hasSampledUpTo(long tick) {
        boolean sampled = sampler.hasSampledUpTo(tick);
        if (!sampled
                && host.sensorHangs > 0
                && events.now() - Math.max(startedAt, host.hungAt) > 2 * grid.getIntervalNanos() + GRACE) {
            throw new Referee.Violation("node " + (host.number + 1) + " still waits for a sensor that has hung");
        }
        return sampled;
    }

    @Override
    public void setOrigin(long origin) {
        startedAt = Math.min(startedAt, events.now());
        sampler.setOrigin(origin);
    }

    @Override
    public void select(List<String> quantities) {
        sampler.select(quantities);
    }

    @Override
    public double[] read(int quantity, long firstTick, int length) {
        return sampler.read(quantity, firstTick, length);
    }

    @Override
    public String unit(int quantity) {
        return sampler.unit(quantity);
    }

    @Override
    public void release(long tick) {
        sampler.release(tick);
    }

    @Override
    public void setGrid(Wire.Grid next) {
        grid = next;
        sampler.setGrid(next);
    }

    @Override
    public void describeSpool(Wire.Hello.Builder hello) {
        sampler.describeSpool(hello);
    }

    @Override
    public SamplingHealth health() {
        return sampler.health();
    }
}
