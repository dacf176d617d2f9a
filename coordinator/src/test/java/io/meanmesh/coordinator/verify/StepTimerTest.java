package io.meanmesh.coordinator.verify;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.quantity.Quantities;
import io.meanmesh.averaging.quantity.Quantity;
import java.util.OptionalDouble;
import org.junit.jupiter.api.Test;

class StepTimerTest {
    private static final Quantity MEAN =
            Quantities.unnamed(new Target.MaxError(0.1)).get(0);

    private final StepTimer timer = new StepTimer();
    private long tick;

    private OptionalDouble add(double truth, double worstError, double delay) {
        return timer.add(new StepTimer.Sample(tick++, truth, worstError, delay), MEAN, 2);
    }

    private void rest() {
        for (int i = 0; i < 20; i++) {
            assertThat(add(20, 0, 0)).isEmpty();
        }
    }

    @Test
    void stepLastsUntilTheSlowestNodeHasSettled() {
        rest();
        assertThat(add(25, 4, 1.9)).isEmpty();
        assertThat(add(25, Double.POSITIVE_INFINITY, 1.9)).isEmpty();
        assertThat(add(25, 0.1, 0.3).orElseThrow()).isCloseTo(2 * 2 + 0.3, within(1e-9));
        assertThat(add(25, 0.1, 0.3)).isEmpty();
    }

    @Test
    void signalThatAlwaysMovesMuchHasNoSteps() {
        for (int i = 0; i < 100; i++) {
            assertThat(add(i % 2 * 5, 0, 0)).isEmpty();
        }
    }

    @Test
    void changeAcrossSamplesThatWereNotVerifiedIsNoStep() {
        rest();
        tick += 5;
        assertThat(add(25, 0, 0)).isEmpty();
        assertThat(add(Double.NaN, 0, 0)).isEmpty();
        assertThat(add(30, 0, 0)).isEmpty();
    }
}
