package io.meanmesh.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.meanmesh.averaging.graph.Topology;
import io.meanmesh.averaging.protocol.Target;
import java.util.Arrays;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class GossipTest {
    private static TestRun testRun(TestRun.Source source, int nodes, String protocol) {
        TestRun testRun = TestRun.of(source, nodes, 4096, 1);
        testRun.protocol = protocol;
        return testRun;
    }

    private static double rate(TestRun testRun, double target) {
        Outcome outcome = testRun.run(new Target.Distortion(target), new VirtualWorld(true));
        testRun.assertMeets(target);
        return outcome.rate();
    }

    @Test
    void oneRoundOfThePapersUpdateAddsHalfOfTheDescriptionsError() {
        for (String codec : List.of("ideal", "scalar", "trellis")) {
            TestRun testRun = testRun(TestRun.Source.GAUSSIAN, 2, "gossip");
            testRun.codec = codec;
            testRun.sideInformation = false;
            Outcome outcome = testRun.run(new Target.FixedPlan(1, 0.01));
            assertThat(testRun.distortion()).as(codec).isCloseTo(0.01 / 0.99 / 4, withinPercentage(6));
            assertThat(outcome.rate() - Math.log(100) / Math.log(4))
                    .as(codec)
                    .isBetween(-3e-3, codec.equals("ideal") ? 3e-3 : 0.3);
        }
    }

    @Test
    void nodeThatHeardNothingAnswersAsThePaperSaysOnlyForThePapersSources() {
        TestRun white = testRun(TestRun.Source.GAUSSIAN, 10, "gossip");
        white.run(new Target.FixedPlan(0, 0.1));
        assertThat(white.estimates[3][7]).isCloseTo(white.readings[3][7] / 10, within(1e-12));
        TestRun weather = testRun(TestRun.Source.WEATHER, 10, "gossip");
        weather.run(new Target.FixedPlan(0, 0.1));
        assertThat(weather.estimates[3][7]).isCloseTo(weather.readings[3][7], within(0.01));
    }

    @Test
    void sideInformationSavesAFifthAtHighAccuracy() {
        TestRun blind = testRun(TestRun.Source.GAUSSIAN, 20, "gossip");
        blind.sideInformation = false;
        assertThat(rate(testRun(TestRun.Source.GAUSSIAN, 20, "gossip"), 1e-6)).isLessThan(0.8 * rate(blind, 1e-6));
    }

    @Test
    void gaussianSourcesAreTheHardest() {
        double gaussian = meanRate(TestRun.Source.GAUSSIAN);
        assertThat(meanRate(TestRun.Source.UNIFORM)).isLessThan(1.03 * gaussian);
        assertThat(meanRate(TestRun.Source.LAPLACE)).isLessThan(1.03 * gaussian);
    }

    /** Over several blocks, as one block's number of rounds is much a matter of chance. */
    private static double meanRate(TestRun.Source source) {
        TestRun testRun = TestRun.of(source, 12, 6 * 2048, 1);
        testRun.protocol = "gossip";
        testRun.block = 2048;
        return rate(testRun, 1e-4);
    }

    /** Under a cap some exchanges are dropped half way, which must leave the sum alone too. */
    @Property(tries = 30, seed = "1")
    void flowNeverChangesTheSum(
            @ForAll TestRun.Source source,
            @ForAll Topology topology,
            @ForAll @IntRange(min = 400, max = 2500) int cap,
            @ForAll boolean choco) {
        TestRun testRun = TestRun.of(source, 6, 600, cap);
        testRun.protocol = choco ? "choco" : "flow";
        testRun.topology = topology;
        testRun.messageBits = cap;
        assertThat(testRun.run(new Target.Distortion(1e-3)).traffic().rounds()).isPositive();
        for (int i = 0; i < 600; i++) {
            int sample = i;
            double mean = Arrays.stream(testRun.estimates)
                    .mapToDouble(estimate -> estimate[sample])
                    .average()
                    .orElseThrow();
            assertThat(mean).isCloseTo(testRun.average(sample), within(1e-8));
        }
    }

    @ParameterizedTest
    @CsvSource({"50,COMPLETE,1e-3", "20,COMPLETE,2e-5", "12,RING,2e-4"})
    void budgetBuysAboutTheDistortionThatCostsAsMuch(int nodes, Topology topology, double target) {
        TestRun testRun = TestRun.of(TestRun.Source.GAUSSIAN, nodes, 1024, 1);
        testRun.protocol = "gossip";
        testRun.topology = topology;
        testRun.run(new Target.Budget(rate(testRun, target)));
        assertThat(testRun.distortion()).isLessThan(1.5 * target);
    }

    @Test
    void greedyFlowStopsCloseToItsTarget() {
        TestRun testRun = TestRun.of(TestRun.Source.GAUSSIAN, 50, 3 * 4096, 1);
        testRun.protocol = "flow";
        testRun.schedule = "greedy";
        testRun.block = 4096;
        rate(testRun, 4e-4);
        assertThat(testRun.distortion() / 4e-4).isBetween(0.95, 1.03);
    }

    @ParameterizedTest
    @ValueSource(strings = {"choco", "flow", "gossip"})
    void auditOfTwoNodesWithStepsIsTrue(String protocol) {
        for (int seed = 1; seed <= 40; seed++) {
            TestRun testRun = HardSignals.STEPS.testRun(2, 256, seed);
            testRun.protocol = protocol;
            Outcome outcome = testRun.run(new Target.Distortion(0.0025));
            testRun.assertMeets(0.0025);
            assertThat(outcome.headline().auditedDistortion()).isCloseTo(testRun.distortion(), within(0.15 * 0.0025));
        }
    }

    /** Nodes that are out start from 0 while the others are near 27, which sets the fastest mode swinging. */
    @Test
    void chocoConvergesUnderABudgetWithNodesOut() {
        for (int seed = 1; seed <= 10; seed++) {
            TestRun testRun = HardSignals.GAPS.testRun(8, 256, seed);
            testRun.protocol = "choco";
            testRun.topology = Topology.RING;
            assertThat(testRun.run(new Target.Budget(8)).headline().distortion())
                    .isLessThan(0.1);
        }
    }

    @ParameterizedTest
    @CsvSource({"WAVES,COMPLETE", "STEPS,COMPLETE", "STEPS,RING"})
    void transformSavesChocoBitsOnSmoothSignals(HardSignals source, Topology topology) {
        TestRun testRun = source.testRun(8, 1024, 1);
        testRun.protocol = "choco";
        testRun.topology = topology;
        double transformed = rate(testRun, 0.0025);
        testRun.transform = false;
        assertThat(transformed).isLessThan(0.8 * rate(testRun, 0.0025));
    }

    /** No weighted-sum gossip without side information can take under 83.1 bits here (Theorem 3). */
    @Test
    void flowBeatsThePapersLowerBound() {
        TestRun testRun = testRun(TestRun.Source.GAUSSIAN, 50, "flow");
        testRun.schedule = "greedy";
        assertThat(rate(testRun, 1e-6)).isLessThan(50);
    }
}
