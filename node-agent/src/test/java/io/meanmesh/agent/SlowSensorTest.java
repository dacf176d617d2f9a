package io.meanmesh.agent;

import static io.meanmesh.agent.TestClock.MILLISECOND;
import static io.meanmesh.agent.TestClock.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.agent.sampling.Sampler;
import io.meanmesh.agent.sampling.SensorSpools;
import io.meanmesh.hal.device.Instrument;
import io.meanmesh.hal.device.Measurement;
import io.meanmesh.hal.device.NamedInstrument;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Clock;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.LongUnaryOperator;
import org.junit.jupiter.api.Test;
import org.slf4j.helpers.NOPLogger;

/** A node alone under a live plan, at a sample a second. Each of its sensors reads the number of its tick. */
class SlowSensorTest {
    private TestMesh mesh;
    private Sampler sampler;

    private NamedInstrument sensor(String name, String device, LongUnaryOperator millis) {
        return new NamedInstrument(name, false, new Instrument() {
            @Override
            public Measurement measure(long tick) {
                mesh.clock.run(millis.applyAsLong(tick) * MILLISECOND);
                return new Measurement.Value(tick);
            }

            @Override
            public String unit() {
                return "";
            }

            @Override
            public String device() {
                return device;
            }

            @Override
            public void close() {}
        });
    }

    private void start(NamedInstrument... sensors) {
        Wire.LivePlan.Builder plan = TestMesh.plan("live-tree", 1).addQuantities("a");
        if (sensors.length > 1) {
            plan.addQuantities("b").addLaterTargets(plan.getDistortion());
        }
        mesh = new TestMesh(plan, List.of(), new Random(1), MILLISECOND);
        mesh.sources = (node, clock) -> sampler = sampler(List.of(sensors), clock);
        mesh.start();
    }

    private static Sampler sampler(List<NamedInstrument> sensors, Clock clock) {
        try {
            return new Sampler(
                    new SensorSpools(sensors, null, 1 << 20, NOPLogger.NOP_LOGGER), false, clock, NOPLogger.NOP_LOGGER);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private long late() {
        return sampler.health().missing().getOrDefault("LATE", 0L);
    }

    /** Runs for 20 ticks, and returns those that had an answer. No answer may rest on another tick's reading. */
    private List<Long> answeredTicks() {
        List<Long> ticks = new ArrayList<>();
        mesh.onAverage = average -> {
            if (average.contributors() > 0 && !ticks.contains(average.tick())) {
                assertThat(average.reading()).isEqualTo(average.tick());
                ticks.add(average.tick());
            }
        };
        mesh.clock.run(20 * SECOND);
        return ticks;
    }

    @Test
    void readingThatTakesMostOfTheIntervalCountsForItsOwnTick() {
        start(sensor("a", "", tick -> 780));
        long atStart = late();

        assertThat(answeredTicks()).hasSize(20);
        assertThat(late()).isEqualTo(atStart);
        assertThat(sampler.health().problem()).isEmpty();
    }

    @Test
    void slowSensorsOfTwoDevicesDoNotAddUp() {
        start(sensor("a", "one", tick -> 780), sensor("b", "other", tick -> 780));
        long atStart = late();

        assertThat(answeredTicks()).hasSize(20);
        assertThat(late()).isEqualTo(atStart);
    }

    @Test
    void sensorsOfOneDeviceAreReadInTurnAndAheadOfBoth() {
        List<Long> starts = new ArrayList<>();
        LongUnaryOperator noted = tick -> {
            starts.add(mesh.clock.nanos());
            return 400;
        };
        start(sensor("a", "chip", noted), sensor("b", "chip", noted));

        assertThat(answeredTicks()).hasSize(20);
        for (int i = 1; i < starts.size(); i++) {
            assertThat(starts.get(i) - starts.get(i - 1)).isGreaterThanOrEqualTo(400 * MILLISECOND);
        }
    }

    @Test
    void readingThatIsLateAllTheSameIsMissingAndReported() {
        start(sensor("a", "", tick -> tick == 25 ? 780 : 5));

        assertThat(answeredTicks()).contains(24L, 26L).doesNotContain(25L).hasSize(19);
        assertThat(late()).isEqualTo(1);
    }

    @Test
    void sensorThatIsSlowerThanTheIntervalServesTheTicksThatItCanAndReportsTheRest() {
        start(sensor("a", "", tick -> 1600));
        long atStart = late();

        List<Long> ticks = answeredTicks();
        assertThat(ticks).hasSize(10).allMatch(tick -> (tick - ticks.get(0)) % 2 == 0);
        assertThat(late() - atStart).isGreaterThanOrEqualTo(10);
    }
}
