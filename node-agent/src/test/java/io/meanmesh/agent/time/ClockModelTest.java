package io.meanmesh.agent.time;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import org.junit.jupiter.api.Test;

class ClockModelTest {
    private static final long SECOND = 1_000_000_000;
    private static final long TOLERANCE = SECOND / 40;

    @Test
    void driftingClockStaysInStepWithFewMeasurements() {
        ClockModel model = new ClockModel();
        Random jitter = new Random(1);
        int measurements = 0;
        for (long now = 0; now < 5 * 86_400 * SECOND; now += 60 * SECOND) {
            long origin = (long) (now * 80e-6);
            if (model.isDue(now, TOLERANCE, 86_400 * SECOND)) {
                model.measured(origin + jitter.nextInt(2_000_000), now);
                measurements++;
            }
            assertThat(model.origin(now)).isCloseTo(origin, within(4 * TOLERANCE));
        }
        assertThat(measurements).as("once a minute would be 7,200").isLessThan(20);
    }
}
