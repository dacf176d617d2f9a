package io.meanmesh.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.meanmesh.averaging.Protocols;
import io.meanmesh.averaging.graph.Topology;
import io.meanmesh.averaging.protocol.Target;
import java.util.Arrays;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TreeTest {
    /** The paper's ideal codes need 6.45. */
    @ParameterizedTest
    @CsvSource({"scalar,7.05", "trellis,6.72"})
    void fiftyGaussiansCostLittleMoreThanIdealCodes(String codec, double most) {
        TestRun testRun = TestRun.of(TestRun.Source.GAUSSIAN, 50, 2 * 4096, 1);
        testRun.block = 4096;
        testRun.codec = codec;
        Outcome outcome = testRun.run(new Target.Distortion(4e-4));
        assertThat(outcome.rate()).isBetween(6.45, most);
        assertThat(testRun.distortion()).isLessThan(1.03 * 4e-4);
        assertThat(outcome.controlRate()).isLessThan(0.15 * outcome.rate());
        assertThat(outcome.traffic().rounds()).as("2m - 3 a block").isEqualTo(2 * 97);
    }

    @Property(tries = 30, seed = "1")
    void treeOnWhiteSourcesUsesItsBudget(
            @ForAll Topology topology,
            @ForAll @IntRange(min = 0, max = 2) int source,
            @ForAll @IntRange(min = 2, max = 14) int nodes,
            @ForAll @IntRange(min = 512, max = 2000) int block,
            @ForAll @DoubleRange(min = 0.3, max = 20) double budget) {
        TestRun testRun = TestRun.of(TestRun.Source.values()[source], nodes, block, block);
        testRun.topology = topology;
        assertThat(testRun.run(new Target.Budget(budget)).rate()).isBetween(0.95 * budget, budget);
    }

    /** A leaf that was left silent would lose its share of 101,325. */
    @ParameterizedTest
    @CsvSource({"trellis,0.5", "float32,61"})
    void everyEdgeGetsBitsWhereSignalsHaveAnOffset(String codec, double budget) {
        TestRun testRun = TestRun.of(TestRun.Source.WEATHER, 20, 2000, 1);
        testRun.topology = Topology.LINE;
        testRun.codec = codec;
        assertThat(testRun.run(new Target.Budget(budget)).rate()).isBetween(0.95 * budget, budget);
        assertThat(testRun.distortion()).isLessThan(0.1);
    }

    @Test
    void smallMessagesReachTheTargetInSeveralPasses() {
        TestRun testRun = TestRun.of(TestRun.Source.GAUSSIAN, 8, 512, 1);
        testRun.messageBits = 600;
        testRun.run(new Target.Distortion(1e-5));
        testRun.assertMeets(1e-5);
        assertThat(testRun.largestMessage).isBetween(500L, 600L);
    }

    /** A single pass gains less here than the audit's noise. */
    @ParameterizedTest
    @CsvSource({"SPIKES,4", "OFFSET,1", "OFFSET,2"})
    void tinyMessagesAreNotGivenUpOnWhileTheyGain(HardSignals source, long seed) {
        TestRun testRun = source.testRun(8, 549, seed);
        testRun.messageBits = 200;
        testRun.run(new Target.Distortion(3.6e-5));
        testRun.assertMeets(3.6e-5);
    }

    /** Spikes make a signal look white and independent, but every hop drops the same small samples between them. */
    @ParameterizedTest
    @CsvSource({"8,COMPLETE,256", "20,RING,256", "20,RING,1024"})
    void oneBlockWithRareSpikesMeetsItsTarget(int nodes, Topology topology, int block) {
        for (int seed = 1; seed <= 60; seed++) {
            TestRun testRun = HardSignals.SPIKES.testRun(nodes, block, seed);
            testRun.topology = topology;
            testRun.label = "seed " + seed;
            testRun.run(new Target.Distortion(0.09));
            testRun.assertMeets(0.09);
        }
    }

    /** The descriptions are exact here. It is the nodes' own additions that round, which no sketch of errors shows. */
    @Test
    void targetUnderTheLastDigitIsAnsweredWithOneThatCanBeMet() {
        TestRun testRun = HardSignals.WAVES.testRun(24, 256, 1);
        String reason = testRun.run(new Target.Distortion(1e-34)).reason().orElseThrow();
        assertThat(reason).contains("precision");
        double advised = Math.pow(Double.parseDouble(reason.replaceAll(".*RMSE of (\\S+) .*", "$1")), 2);
        assertThat(advised).isLessThan(1e-26);
        assertThat(testRun.run(new Target.Distortion(advised)).met()).isTrue();
    }

    @Test
    void targetBeyondDoublePrecisionEndsWithAReason() {
        for (String protocol : Protocols.lockStepNames()) {
            TestRun testRun = TestRun.of(TestRun.Source.WEATHER, 5, 100, 1);
            testRun.protocol = protocol;
            assertThat(testRun.run(new Target.Distortion(1e-40)).reason())
                    .as(protocol)
                    .isPresent();
        }
    }

    @Test
    void nodeWithUnderHalfOfABlockHasNoWeightButLearnsTheAverage() {
        double gap = Double.NaN;
        TestRun testRun = new TestRun(new double[][] {
            {1, 2, 3, 4, gap, gap, gap, gap},
            {gap, gap, gap, 90, gap, gap, gap, gap},
            {3, gap, gap, 6, gap, gap, gap, 1}
        });
        testRun.block = 4;
        testRun.topology = Topology.LINE;
        Outcome outcome = testRun.run(new Target.Distortion(1e-8));
        assertThat(outcome.blocks().get(0).nodes().contributors()).containsExactly("n0", "n2");
        assertThat(outcome.blocks().get(0).nodes().filled()).isEqualTo(2);
        assertThat(Arrays.copyOf(testRun.estimates[1], 4)).containsExactly(new double[] {2, 3, 4, 5}, within(1e-3));
        assertThat(outcome.blocks().get(1).nodes().contributors()).isEmpty();
    }
}
