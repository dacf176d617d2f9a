package io.meanmesh.agent.sampling;

import static io.meanmesh.agent.TestClock.SECOND;
import static java.lang.Double.NaN;
import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.agent.TestClock;
import io.meanmesh.agent.node.EstimateListener;
import io.meanmesh.agent.node.NodeSensors;
import io.meanmesh.averaging.screening.Level;
import io.meanmesh.hal.device.Instrument;
import io.meanmesh.hal.device.Measurement;
import io.meanmesh.hal.device.NamedInstrument;
import io.meanmesh.hal.device.Reason;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Disk;
import io.meanmesh.transport.host.FileDisk;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.LongToDoubleFunction;
import java.util.function.LongUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.slf4j.helpers.NOPLogger;

/** A sensor at a sample a second. */
class HoldTest {
    private final TestClock clock = new TestClock();
    private LongUnaryOperator ageSeconds = tick -> 0;
    private Disk disk;
    private SensorSpools spools;

    private static GapRule rule(boolean holds, int seconds) {
        return new GapRule(holds, Duration.ofSeconds(seconds));
    }

    private Sampler sample(int ticks, GapRule rule, LongToDoubleFunction readings) throws IOException {
        Instrument instrument = new Instrument() {
            private long last;

            @Override
            public Measurement measure(long tick) {
                last = tick;
                double value = readings.applyAsDouble(tick);
                return Double.isNaN(value)
                        ? new Measurement.Missing(Reason.NO_DEVICE, "Unplugged.")
                        : new Measurement.Value(value);
            }

            @Override
            public Duration age() {
                return Duration.ofSeconds(ageSeconds.applyAsLong(last)).plusMillis(ageSeconds.applyAsLong(last));
            }

            @Override
            public String unit() {
                return "";
            }

            @Override
            public void close() {}
        };
        spools = new SensorSpools(
                List.of(new NamedInstrument("", true, instrument)),
                rule == null ? Map.of() : Map.of("", rule),
                disk,
                1 << 20,
                NOPLogger.NOP_LOGGER);
        Sampler sampler = new Sampler(spools, false, clock, NOPLogger.NOP_LOGGER);
        sampler.setGrid(
                Wire.Grid.newBuilder().setRun(1).setIntervalNanos(SECOND).build());
        if (ticks > 0) {
            sampler.setOrigin(clock.nanos());
            clock.run(ticks * SECOND - SECOND / 2);
        }
        return sampler;
    }

    @Test
    void failedReadTakesTheLastReadingAndIsNoProblem() throws IOException {
        Sampler sampler = sample(6, rule(true, 2), tick -> tick == 0 || tick == 2 || tick == 5 ? NaN : tick);

        assertThat(sampler.read(0, 0, 6)).containsExactly(NaN, 1, 1, 3, 4, 4);
        assertThat(sampler.held(0, 0, 6).stream()).containsExactly(2, 5);
        assertThat(sampler.health().problem()).isEmpty();
        assertThat(sampler.health().missing()).isEqualTo(Map.of("NO_DEVICE", 1L));
    }

    @Test
    void holdEndsAtTheGapWithTheSensorsOwnReason() throws IOException {
        Sampler sampler = sample(4, rule(true, 2), tick -> tick == 0 ? 7 : NaN);

        assertThat(sampler.read(0, 0, 4)).containsExactly(7, 7, 7, NaN);
        assertThat(sampler.health().problem()).isEqualTo("Unplugged.");
    }

    @Test
    void holdWithNoGapLastsThreeSamples() throws IOException {
        assertThat(sample(5, new GapRule(true, null), tick -> tick == 0 ? 7 : NaN)
                        .read(0, 0, 5))
                .containsExactly(7, 7, 7, 7, NaN);
    }

    @Test
    void oldReadingStandsUntilTheGapButNotForAFailedReadUnlessHeld() throws IOException {
        ageSeconds = tick -> tick;
        Sampler sampler = sample(6, rule(false, 4), tick -> tick == 2 ? NaN : 7);

        assertThat(sampler.read(0, 0, 6)).containsExactly(7, 7, NaN, 7, NaN, NaN);
        assertThat(sampler.held(0, 0, 6).stream()).containsExactly(1, 3);
        assertThat(sampler.health().missing()).containsEntry("STALE", 2L);
    }

    @Test
    void readingsOwnAgeCountsTowardsItsHold() throws IOException {
        ageSeconds = tick -> 2;

        assertThat(sample(4, rule(true, 4), tick -> tick == 0 ? 7 : NaN).read(0, 0, 4))
                .containsExactly(7, 7, NaN, NaN);
    }

    @Test
    void withNoRuleAReadingOfAnyAgeCountsAndNoneIsHeld() throws IOException {
        ageSeconds = tick -> 3 * 86_400;
        Sampler sampler = sample(2, null, tick -> tick == 0 ? 7 : NaN);

        assertThat(sampler.read(0, 0, 2)).containsExactly(7, NaN);
        assertThat(sampler.held(0, 0, 2).isEmpty()).isTrue();
    }

    @Test
    void readThatHasNotReturnedIsHeldForToo() throws IOException {
        assertThat(sample(2, rule(true, 2), tick -> tick).read(0, 0, 5)).containsExactly(0, 1, 1, 1, NaN);
    }

    @Test
    void heldSamplesAreStillKnownAsSuchAfterARestart(@TempDir Path folder) throws IOException {
        try (FileDisk files = new FileDisk(folder)) {
            disk = files;
            sample(4, rule(true, 2), tick -> tick == 2 ? NaN : tick);
            spools.flush();
            Sampler restarted = sample(0, rule(true, 2), tick -> NaN);

            assertThat(restarted.read(0, 0, 4)).containsExactly(0, 1, 1, 3);
            assertThat(restarted.held(0, 0, 4).stream()).containsExactly(2);
        }
    }

    @Test
    void inLockStepHeldReadingsAreGapsThatCostNoWeight() throws IOException {
        Sampler sampler = sample(6, rule(true, 3), tick -> tick == 1 ? 7 : NaN);
        double[] samples = sampler.read(0, 0, 6);
        Wire.BlockReady.Builder ready = new NodeSensors(sampler, new EstimateListener() {})
                .monitor(0)
                .describe(0, samples, Readings.of(samples), true);

        assertThat(ready.getMissing()).isEqualTo(2);
        assertThat(ready.getHeld()).isEqualTo(3);
        assertThat(ready.getGapsList()).containsExactly(0, 1, 1, 4);
    }

    @Test
    void topicThatPublishesRarelyIsNotStuck() throws IOException {
        ageSeconds = tick -> tick;
        Sampler sampler = sample(600, rule(false, 3600), tick -> 7);
        List<Level> levels =
                new NodeSensors(sampler, new EstimateListener() {}).monitor(0).levels(0, sampler.read(0, 0, 600), 600);

        assertThat(levels).containsExactly(new Level(7, 0, false));
    }
}
