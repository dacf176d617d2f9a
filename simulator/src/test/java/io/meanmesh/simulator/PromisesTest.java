package io.meanmesh.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.meanmesh.averaging.Protocols;
import io.meanmesh.averaging.graph.Topology;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.schedule.Schedules;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.ShrinkingMode;

/** What holds for every protocol in lock step, source and network. */
class PromisesTest {
    @Provide
    Arbitrary<Long> seeds() {
        return Arbitraries.randomValue(Random::nextLong);
    }

    private static <T> T pick(Random random, List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private static TestRun anyTrial(Random random) {
        int block = pick(random, List.of(1, 2, 5, 16, 64, 100, 256, 1100));
        int samples = block * (1 + random.nextInt(block < 200 ? 4 : 2)) + random.nextInt(2) * (block / 3);
        int nodes = 1 + random.nextInt(10);
        Enum<?> source =
                random.nextBoolean() ? pick(random, List.of(TestRun.Source.values())) : pick(random, HardSignals.WHOLE);
        TestRun testRun = source instanceof HardSignals awkward
                ? awkward.testRun(nodes, samples, random.nextInt())
                : TestRun.of((TestRun.Source) source, nodes, samples, random.nextInt());
        testRun.block = block;
        testRun.topology = pick(random, List.of(Topology.values()));
        testRun.protocol = pick(random, Protocols.lockStepNames());
        testRun.schedule = pick(random, Schedules.names());
        testRun.codec = pick(random, List.of("trellis", "scalar"));
        testRun.sideInformation = random.nextBoolean();
        testRun.transform = random.nextInt(4) > 0;
        testRun.label = source + " " + testRun.readings.length + "x" + samples + "/" + block + " " + testRun.topology
                + " "
                + testRun.protocol + " " + testRun.schedule + " " + testRun.codec + " " + testRun.sideInformation + " "
                + testRun.transform + " seed " + testRun.seed;
        return testRun;
    }

    @Property(tries = 150, seed = "1", shrinking = ShrinkingMode.OFF)
    void targetIsMet(@ForAll("seeds") long seed) {
        Random random = new Random(seed);
        TestRun testRun = anyTrial(random);
        double target = Math.pow(10, -7 * random.nextDouble());
        Outcome outcome = testRun.run(new Target.Distortion(target));
        testRun.assertMeets(target);
        assertThat(outcome.met()).isTrue();
        assertThat(outcome.headline().distortion()).isCloseTo(testRun.distortion(), within(1e-3 * target));
    }

    @Property(tries = 150, seed = "2", shrinking = ShrinkingMode.OFF)
    void budgetAndMessageCapAreNeverExceeded(@ForAll("seeds") long seed) {
        Random random = new Random(seed);
        TestRun testRun = anyTrial(random);
        double budget = Math.pow(10, 3 * random.nextDouble() - 1.3);
        testRun.messageBits = random.nextBoolean() ? Method.NO_CAP : 1 + random.nextInt(64 + 4 * testRun.block);
        Outcome outcome = testRun.run(new Target.Budget(budget));
        assertThat(outcome.blocks())
                .as(testRun.label)
                .allSatisfy(block -> assertThat(outcome.rate(block)).isLessThanOrEqualTo(budget));
        assertThat(testRun.largestMessage).as(testRun.label).isLessThanOrEqualTo(testRun.messageBits);
    }

    @Property(tries = 50, seed = "3", shrinking = ShrinkingMode.OFF)
    void underAMessageCapTheTargetIsMetOrAReasonIsGiven(@ForAll("seeds") long seed) {
        Random random = new Random(seed);
        TestRun testRun = anyTrial(random);
        testRun.messageBits = 1 + random.nextInt(64 + 4 * testRun.block);
        Outcome outcome = testRun.run(new Target.Distortion(1e-3));
        assertThat(testRun.largestMessage).as(testRun.label).isLessThanOrEqualTo(testRun.messageBits);
        if (outcome.met()) {
            testRun.assertMeets(1e-3);
        } else {
            assertThat(outcome.reason().orElseThrow()).as(testRun.label).contains("--message-bits");
        }
    }

    /** Theorem 1, with the sources' own power in place of 1. */
    @Property(tries = 40, seed = "4", shrinking = ShrinkingMode.OFF)
    void noRealRunBeatsTheCutsetBound(@ForAll("seeds") long seed) {
        Random random = new Random(seed);
        int nodes = 2 + random.nextInt(6);
        TestRun testRun = TestRun.of(TestRun.Source.GAUSSIAN, nodes, 2048, seed);
        testRun.protocol = pick(random, Protocols.lockStepNames());
        testRun.topology = pick(random, List.of(Topology.values()));
        Outcome outcome = testRun.run(new Target.Distortion(0.05 * Math.pow(10, -4 * random.nextDouble())));
        double power = Arrays.stream(testRun.readings)
                .flatMapToDouble(Arrays::stream)
                .map(x -> x * x)
                .average()
                .orElseThrow();
        assertThat(outcome.rate())
                .isGreaterThan(Math.log(power * (nodes - 1) / nodes / nodes / testRun.distortion()) / Math.log(4));
    }

    @Property(tries = 25, seed = "5", shrinking = ShrinkingMode.OFF)
    void weightedSumsWorkOnAnyNetwork(@ForAll("seeds") long seed) {
        Random random = new Random(seed);
        TestRun testRun = anyTrial(random);
        testRun.weights =
                random.doubles(testRun.readings.length, -0.5, 1).boxed().toList();
        testRun.run(new Target.Distortion(1e-3));
        testRun.assertMeets(1e-3);
    }
}
