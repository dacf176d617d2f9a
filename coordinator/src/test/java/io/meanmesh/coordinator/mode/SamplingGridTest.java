package io.meanmesh.coordinator.mode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.meanmesh.coordinator.run.Checkpoint;
import io.meanmesh.coordinator.run.Timing;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Clock;
import java.util.Optional;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SamplingGridTest implements Clock {
    private static final long MILLI = 1_000_000;

    private long millis = 100_000;

    /** The agent is asked at 100 s, and says at once where its grid stands. That answer takes 4 s to arrive. */
    @ParameterizedTest
    @CsvSource({
        "100000, 0, 0", // The checkpoint fits.
        "99990, 0, 10", // The clocks have drifted apart by 100 ppm.
        "104200, 500, 0", // The agent's clock is off by no more than it says.
        "40000, 500, 62000" // The wall clock is a minute off, so the moment is taken to be half way.
    })
    void slowAnswerMovesTheGridNoFurtherThanTheCheckpointIsWrong(
            long positionMillis, int uncertaintyMillis, long originMillis) {
        SamplingGrid grid = new SamplingGrid(
                this,
                new Timing(10_000 * MILLI, 1000 * MILLI, 0, false),
                Optional.of(new Checkpoint(1, 1000 * MILLI, 0, 0, 0, 0, 2, false)));

        grid.recoverFrom(Wire.Hello.newBuilder()
                .setName("a")
                .setGrid(grid.wire())
                .setPositionMicros(1000 * positionMillis)
                .setRepeatsPosition(true)
                .build());
        millis += 4000;
        grid.recoverFrom(
                "a",
                Wire.Heartbeat.newBuilder()
                        .setPositionMicros(1000 * positionMillis)
                        .setUncertaintyMicros(1000 * uncertaintyMillis)
                        .build());

        assertThat(nanos() + grid.until(0)).isCloseTo(originMillis * MILLI, within(MILLI));
    }

    @Override
    public long nanos() {
        return millis * MILLI;
    }

    @Override
    public long wallMillis() {
        return millis;
    }

    @Override
    public void after(long nanos, Runnable task) {
        throw new AssertionError("a grid sets no timers");
    }
}
