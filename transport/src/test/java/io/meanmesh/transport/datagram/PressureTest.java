package io.meanmesh.transport.datagram;

import static io.meanmesh.transport.datagram.TestNetwork.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.transport.Neighbours;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class PressureTest {
    private static final long HOUR = 3600 * SECOND;

    private final Pressure pressure = new Pressure(0.01);

    @Test
    void shortBurstAndASteadyThirdOfTheLimitWidenNothing() {
        pressure.add(0, 3 * SECOND);
        for (long now = 0; now < 5 * HOUR; now += 30 * SECOND) {
            pressure.add(now, SECOND / 10);
            assertThat(pressure.steps(now, 0.4)).isZero();
        }
    }

    /** Here each step halves the packets. */
    @Test
    void nodeThatWantsFiveTimesItsLimitSettlesUnderItAndRecovers() {
        List<long[]> log = new ArrayList<>();
        for (long now = 0; now < 5 * HOUR; now += 10 * SECOND) {
            long airtime = SECOND / 2 >> pressure.steps(now, 0);
            pressure.add(now, airtime);
            log.add(new long[] {now, airtime});
        }
        assertThat(DutyCycleTest.fullestHour(log)).isBetween(12 * SECOND, 36 * SECOND);
        assertThat(pressure.steps(6 * HOUR, 0)).isZero();
    }

    @Test
    void hourThatOtherPacketsHaveFilledWidensAsFarAsItGoes() {
        assertThat(pressure.steps(0, 1)).isEqualTo(Neighbours.MAX_PRESSURE);
    }

    @Test
    void radioWithNoLimitNeverWidens() {
        Pressure unlimited = new Pressure(1);
        unlimited.add(0, HOUR);
        assertThat(unlimited.steps(0, 0)).isZero();
    }
}
