package io.meanmesh.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.averaging.protocol.Target;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TwoNodesTest {
    private static TestRun pair(double rho, double secondPower) {
        TestRun testRun = TestRun.of(TestRun.Source.GAUSSIAN, 2, 4 * 4096, 1);
        double[][] x = testRun.readings;
        Arrays.setAll(x[1], i -> Math.sqrt(secondPower) * (rho * x[0][i] + Math.sqrt(1 - rho * rho) * x[1][i]));
        testRun.block = 4096;
        return testRun;
    }

    @ParameterizedTest
    @CsvSource({"0.9,1,0.5", "0.99,1,0.5", "-0.95,9,0.3"})
    void realBitsComeWithinHalfABitOfPropositionOne(double rho, double power, double weight) {
        TestRun testRun = pair(rho, power);
        testRun.weights = List.of(weight, 1 - weight);
        double ideal = Math.log(weight * (1 - weight) * (1 - rho * rho) * Math.sqrt(power) / 1e-4) / Math.log(4);
        assertThat(testRun.run(new Target.Distortion(1e-4)).rate()).isBetween(ideal, ideal + 0.5);
        testRun.assertMeets(1e-4);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 0.5, 0.72, 0.8})
    void sideInformationIsNeverWorseThanNone(double rho) {
        TestRun blind = pair(rho, 1);
        blind.sideInformation = false;
        Target target = new Target.Distortion(1e-4);
        assertThat(pair(rho, 1).run(target).rate()).isLessThan(blind.run(target).rate() + 0.002);
    }
}
