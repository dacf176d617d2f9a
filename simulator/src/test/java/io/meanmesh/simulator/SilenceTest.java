package io.meanmesh.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.averaging.Protocols;
import io.meanmesh.averaging.graph.Topology;
import io.meanmesh.averaging.protocol.Target;
import org.junit.jupiter.api.Test;

/** The zero-rate protocol, and time-sharing with it. Twenty independent sources leave 19 / 400 in silence. */
class SilenceTest {
    @Test
    void nothingIsSentWhereSilenceMeetsTheTarget() {
        for (String protocol : Protocols.lockStepNames()) {
            TestRun testRun = TestRun.of(TestRun.Source.GAUSSIAN, 20, 4096, 1);
            testRun.protocol = protocol;
            assertThat(testRun.run(new Target.Distortion(0.0475)).wireRate()).isZero();
            testRun.assertMeets(0.0475);
        }
    }

    @Test
    void sensorsThatAgreeKeepTheirOwnReadings() {
        TestRun testRun = TestRun.of(TestRun.Source.WEATHER, 20, 1000, 1);
        assertThat(testRun.run(new Target.Distortion(9)).wireRate()).isZero();
        testRun.assertMeets(9);
    }

    @Test
    void budgetNeverLeavesNodesWorseOffThanSilence() {
        for (String protocol : Protocols.lockStepNames()) {
            for (HardSignals source : HardSignals.WHOLE) {
                for (double budget : new double[] {0.4, 1, 4}) {
                    TestRun testRun = source.testRun(8, 256, 1);
                    testRun.protocol = protocol;
                    testRun.topology = Topology.RING;
                    double silent = testRun.run(new Target.Budget(0)).headline().distortion();
                    assertThat(testRun.run(new Target.Budget(budget)).headline().distortion())
                            .as("%s, %s, %s bits", protocol, source, budget)
                            .isLessThan(1.1 * silent + 1e-6);
                }
            }
        }
    }

    @Test
    void timeSharingTakesARealCodeUnderTheStarBound() {
        TestRun testRun = TestRun.of(TestRun.Source.GAUSSIAN, 20, 4 * 4096, 1);
        testRun.block = 4096;
        double star = 0.95 * Math.log(2 * 19 * 19 / 8000.0 / 0.04) / Math.log(2);
        assertThat(testRun.run(new Target.Distortion(0.04)).rate()).isPositive().isLessThan(0.6 * star);
        testRun.assertMeets(0.04);
    }
}
