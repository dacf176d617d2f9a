package io.meanmesh.agent.time;

import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.proto.wire.Wire;
import org.junit.jupiter.api.Test;

class GridClockTest {
    private static final Wire.Grid GRID = Wire.Grid.newBuilder().setRun(1).build();

    private final GridClock clock = new GridClock();

    @Test
    void answerIsTakenToBeFromHalfWayThroughItsTrip() {
        assertThat(clock.correct(GRID, 500, 10_000, 10_020)).isEqualTo(9510);
        assertThat(clock.skew()).isEmpty();

        assertThat(clock.correct(GRID, 1497, 11_000, 11_020)).isEqualTo(9513);
        assertThat(clock.skew()).hasValue(3);
    }

    @Test
    void slowAnswerDoesNotSpoilAQuickOne() {
        clock.correct(GRID, 500, 10_000, 10_020);

        assertThat(clock.correct(GRID, 1500, 11_000, 19_000)).isEqualTo(9510);
    }
}
