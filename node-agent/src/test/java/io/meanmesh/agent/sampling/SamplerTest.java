package io.meanmesh.agent.sampling;

import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.hal.device.Instrument;
import io.meanmesh.hal.device.Measurement;
import io.meanmesh.hal.device.NamedInstrument;
import io.meanmesh.hal.device.Reason;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Clock;
import io.meanmesh.transport.Disk;
import io.meanmesh.transport.host.FileDisk;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.LongFunction;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.slf4j.helpers.NOPLogger;

class SamplerTest {
    private static final long INTERVAL = 1000;

    private final NavigableMap<Long, Runnable> timers = new TreeMap<>();
    private final NavigableMap<Long, Long> sampledAt = new TreeMap<>();
    private long now;

    /** Every timer is a little late, as on a real board. */
    private final Clock clock = new Clock() {
        @Override
        public long nanos() {
            return now;
        }

        @Override
        public long wallMillis() {
            throw new AssertionError("sampling must not depend on the wall clock");
        }

        @Override
        public void after(long nanos, Runnable task) {
            timers.put(now + nanos + 7, task);
        }
    };

    private static SensorSpools spools(LongFunction<Measurement> sensor, Disk disk) {
        Instrument instrument = new Instrument() {
            @Override
            public Measurement measure(long tick) {
                return sensor.apply(tick);
            }

            @Override
            public String unit() {
                return "";
            }

            @Override
            public void close() {}
        };
        try {
            return new SensorSpools(
                    List.of(new NamedInstrument("", true, instrument)), disk, 1 << 20, NOPLogger.NOP_LOGGER);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private Sampler run(boolean recorded, long origin, long until, LongFunction<Measurement> sensor) {
        Sampler sampler = new Sampler(
                spools(
                        tick -> {
                            sampledAt.put(tick, now);
                            return sensor.apply(tick);
                        },
                        null),
                recorded,
                clock,
                NOPLogger.NOP_LOGGER);
        sampler.setGrid(
                Wire.Grid.newBuilder().setRun(1).setIntervalNanos(INTERVAL).build());
        sampler.setOrigin(origin);
        while (timers.firstKey() < until) {
            now = timers.firstKey();
            timers.pollFirstEntry().getValue().run();
        }
        return sampler;
    }

    @Test
    void lateTimersAndSlowReadsDoNotAddUpToDrift() {
        run(false, 5000, 5000 + 9_999 * INTERVAL, tick -> {
            now += 300;
            return new Measurement.Value(1);
        });

        assertThat(sampledAt).hasSize(10_000);
        // From the second on, each reading ends at its tick.
        sampledAt
                .tailMap(1L)
                .forEach((tick, time) ->
                        assertThat(time + 300 - 5000 - tick * INTERVAL).isBetween(0L, 7L));
    }

    @Test
    void ticksThatPassDuringASlowReadAndFailedReadsAreCountedByReason() {
        Sampler sampler = run(false, 0, 20 * INTERVAL, tick -> {
            now += tick == 5 ? 3 * INTERVAL : 0;
            return tick == 12
                    ? new Measurement.Missing(Reason.IO_ERROR, "Check the wires.")
                    : new Measurement.Value(tick);
        });

        assertThat(sampler.health().missing()).isEqualTo(Map.of("LATE", 2L, "IO_ERROR", 1L));
        assertThat(Readings.of(sampler.read(0, 0, 20)).missing()).isEqualTo(3);
        assertThat(sampler.hasSampledUpTo(20)).isTrue();
        assertThat(sampler.hasSampledUpTo(21)).isFalse();
    }

    @Test
    void readThatHangsHoldsNoBlockUpAndItsLateValueIsDropped() {
        long hang = TimeUnit.SECONDS.toNanos(4);
        Sampler sampler = run(false, 0, 5 * INTERVAL, tick -> {
            now += tick == 5 ? hang : 0;
            return new Measurement.Value(1);
        });
        assertThat(sampler.hasSampledUpTo(6)).isFalse();
        now = timers.firstKey();
        timers.pollFirstEntry().getValue().run();

        assertThat(sampler.hasSampledUpTo(1000)).isTrue();
        assertThat(sampler.health().problem()).contains("hung");
        assertThat(sampler.read(0, 4, 2)).containsExactly(1, Double.NaN);

        timers.pollFirstEntry().getValue().run();
        assertThat(sampler.health().missing()).isEqualTo(Map.of("TIMEOUT", hang / INTERVAL));
        assertThat(sampler.health().problem()).isEmpty();
    }

    @Test
    void recordingCatchesUpOnThePast() {
        Sampler sampler = run(true, -1000 * INTERVAL, INTERVAL, Measurement.Value::new);

        assertThat(Readings.of(sampler.read(0, 0, 1000)).missing()).isZero();
    }

    @Test
    void ticksThatPassWhileTheAgentIsDownAreCountedAfterItsRestart(@TempDir Path folder) throws IOException {
        Wire.Grid grid =
                Wire.Grid.newBuilder().setRun(1).setIntervalNanos(INTERVAL).build();
        try (FileDisk disk = new FileDisk(folder)) {
            Spool before = Spool.open(disk, 1 << 20, NOPLogger.NOP_LOGGER);
            before.setGrid(grid);
            before.markSampled(grid, 10);
            before.flush();

            now = 25 * INTERVAL;
            Sampler sampler = new Sampler(spools(Measurement.Value::new, disk), false, clock, NOPLogger.NOP_LOGGER);
            sampler.setGrid(grid);
            sampler.setOrigin(0);
            timers.pollFirstEntry().getValue().run();

            assertThat(sampler.health().missing()).isEqualTo(Map.of("RESTART", 15L));
        }
    }

    @Test
    void shorterIntervalOfANewRunAppliesAtOnce() {
        Sampler sampler = run(false, 0, INTERVAL / 2, tick -> new Measurement.Value(1));
        sampledAt.clear();

        sampler.setGrid(
                Wire.Grid.newBuilder().setRun(2).setIntervalNanos(INTERVAL / 10).build());
        sampler.setOrigin(now + 50);
        while (timers.firstKey() < 3 * INTERVAL) {
            now = timers.firstKey();
            timers.pollFirstEntry().getValue().run();
        }

        assertThat(sampledAt.keySet()).isEqualTo(LongStream.range(0, 30).boxed().collect(Collectors.toSet()));
        assertThat(timers).hasSize(1);
    }
}
