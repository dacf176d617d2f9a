package io.meanmesh.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.meanmesh.averaging.graph.Topology;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.coordinator.dashboard.Controls;
import io.meanmesh.coordinator.run.Traffic;
import io.meanmesh.proto.Frames;
import io.meanmesh.proto.Framing;
import io.meanmesh.simulator.paced.PacedWorld;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What holds for the live protocols, on any source and network. */
class LivePromisesTest {
    private static final List<String> PROTOCOLS = List.of("live-tree", "live-gossip", "live-hub");

    @Provide
    Arbitrary<Long> seeds() {
        return Arbitraries.randomValue(Random::nextLong);
    }

    private static <T> T pick(Random random, List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    /** Up to 8 nodes, with steps of any size in a third of the runs. */
    private static TestRun anyRun(Random random, String protocol, int samples) {
        TestRun.Source source = pick(random, List.of(TestRun.Source.values()));
        TestRun run = TestRun.of(source, 1 + random.nextInt(8), samples, random.nextInt());
        boolean steps = random.nextInt(3) == 0;
        for (double[] row : run.readings) {
            double offset = 0;
            for (int i = 0; i < samples && steps; i++) {
                offset += random.nextInt(60) == 0 ? random.nextGaussian() * Math.pow(10, random.nextInt(5) - 2) : 0;
                row[i] += offset;
            }
        }
        run.protocol = protocol;
        run.block = pick(random, List.of(1, 1, 1, 2, 7, 16, 60, 300));
        run.topology = pick(random, List.of(Topology.values()));
        run.codec = pick(random, List.of("trellis", "trellis", "scalar"));
        run.transform = random.nextInt(4) > 0;
        run.label = String.join(
                " ",
                protocol,
                source + "",
                run.readings.length + " nodes",
                "block " + run.block,
                run.topology + "",
                "seed " + run.seed);
        return run;
    }

    /** Leaves the first node whole, so that every sample has an average. */
    private static void addGaps(TestRun run, Random random) {
        for (int node = 1; node < run.readings.length; node++) {
            boolean missing = random.nextInt(4) == 0;
            for (int i = 0; i < run.readings[node].length; i++) {
                missing ^= random.nextInt(missing ? 8 : 50) == 0;
                run.readings[node][i] = missing ? Double.NaN : run.readings[node][i];
            }
        }
    }

    private static void addWeights(TestRun run, Random random) {
        run.weights = random.doubles(run.readings.length, random.nextBoolean() ? 0.05 : -0.5, 1)
                .boxed()
                .toList();
    }

    @Property(tries = 150, seed = "1", shrinking = ShrinkingMode.OFF)
    void maxErrorIsNeverPassed(@ForAll("seeds") long seed) {
        Random random = new Random(seed);
        TestRun run = anyRun(random, pick(random, List.of("live-tree", "live-hub")), 400);
        addGaps(run, random);
        if (random.nextBoolean()) {
            addWeights(run, random);
        }
        run.codec = random.nextInt(6) == 0 && run.block == 1 ? "float32" : run.codec;
        run.messageBits = random.nextInt(4) == 0 ? 32 + random.nextInt(100) : Method.NO_CAP;
        double bound = Math.pow(10, 1 - 6 * random.nextDouble());
        Outcome outcome = run.run(new Target.MaxError(bound));
        for (int i = 0; i < 400; i++) {
            for (double[] estimate : run.estimates) {
                // Written so that an empty estimate fails too.
                if (!(Math.abs(estimate[i] - run.average(i)) <= bound)) {
                    throw new AssertionError(
                            run.label + ": sample " + i + " is " + estimate[i] + ", not " + run.average(i));
                }
            }
        }
        assertThat(outcome.met()).isTrue();
        assertThat(run.largestMessage).isLessThanOrEqualTo(run.messageBits);
    }

    @Property(tries = 40, seed = "2", shrinking = ShrinkingMode.OFF)
    void targetIsMetOverTheRunAndOverEachThousandSamples(@ForAll("seeds") long seed) {
        Random random = new Random(seed);
        TestRun run = anyRun(random, pick(random, PROTOCOLS), 2048);
        if (random.nextBoolean()) {
            addGaps(run, random);
        }
        if (random.nextInt(4) == 0) {
            addWeights(run, random);
        }
        double target = Math.pow(10, -1 - 4 * random.nextDouble());
        Outcome outcome = run.run(new Target.Distortion(target));
        assertThat(run.distortion() / target).as(run.label).isLessThanOrEqualTo(1.1);
        assertThat(run.distortion(0, 1024) / target).as(run.label).isLessThanOrEqualTo(1.5);
        assertThat(run.distortion(1024, 2048) / target).as(run.label).isLessThanOrEqualTo(1.5);
        assertThat(outcome.met()).as(run.label).isTrue();
        assertThat(outcome.headline().distortion()).isCloseTo(run.distortion(), within(1e-3 * target));
        assertThat(outcome.headline().auditedDistortion() / target)
                .as(run.label)
                .isCloseTo(run.distortion() / target, within(0.4));
    }

    /** 100 random walks, which from about sample 1,500 on all take the same steps. */
    @ParameterizedTest
    @CsvSource({"live-tree, 0.05, 0.05", "live-tree, 0.3, 0.03", "live-tree, 0.1, 0.4", "live-hub, 0.05, 0.05"})
    void targetHoldsOverAnyThousandSamplesWhenNodesSuddenlyMoveTogether(
            String protocol, double apart, double together) {
        Random random = new Random(7);
        double[][] readings = new double[100][2400];
        for (int i = 1; i < 2400; i++) {
            double common = together * random.nextGaussian();
            for (double[] row : readings) {
                row[i] = row[i - 1] + (i < 1530 ? apart * random.nextGaussian() : common);
            }
        }
        TestRun run = new TestRun(readings);
        run.protocol = protocol;
        run.block = 1;
        run.topology = Topology.GRID;

        run.run(new Target.Distortion(0.0025));

        for (int from = 0; from + 1024 <= 2400; from += 32) {
            assertThat(run.distortion(from, from + 1024) / 0.0025).isLessThanOrEqualTo(1.5);
        }
    }

    @Property(tries = 40, seed = "3", shrinking = ShrinkingMode.OFF)
    void noEstimateDependsOnALaterSample(@ForAll("seeds") long seed) {
        String protocol = pick(new Random(seed), PROTOCOLS);
        TestRun run = anyRun(new Random(seed), protocol, 700);
        TestRun changed = anyRun(new Random(seed), protocol, 700);
        Random random = new Random(seed + 1);
        int from = run.block * (1 + random.nextInt(699 / run.block));
        for (double[] row : changed.readings) {
            for (int i = from; i < row.length; i++) {
                row[i] += 5 + random.nextGaussian();
            }
        }
        Target target = random.nextInt(3) == 0 ? new Target.Budget(30) : new Target.Distortion(1e-3);
        run.run(target);
        changed.run(target);
        for (int node = 0; node < run.estimates.length; node++) {
            assertThat(Arrays.copyOf(changed.estimates[node], from))
                    .as(run.label)
                    .isEqualTo(Arrays.copyOf(run.estimates[node], from));
            assertThat(changed.estimates[node]).as(run.label).isNotEqualTo(run.estimates[node]);
        }
    }

    @Property(tries = 40, seed = "4", shrinking = ShrinkingMode.OFF)
    void liveGossipNeverChangesTheSum(@ForAll("seeds") long seed) {
        Random random = new Random(seed);
        TestRun run = anyRun(random, "live-gossip", 400);
        boolean budget = !random.nextBoolean();
        run.run(budget ? new Target.Budget(20) : new Target.Distortion(Math.pow(10, -4 * random.nextDouble())));
        DoubleSummaryStatistics read = new DoubleSummaryStatistics();
        for (int i = 0; i < 400; i++) {
            int sample = i;
            Arrays.stream(run.readings).forEach(row -> read.accept(row[sample]));
            DoubleSummaryStatistics estimates =
                    Arrays.stream(run.estimates).mapToDouble(row -> row[sample]).summaryStatistics();
            // Under a budget, an estimate outside the readings' range may have been held to its bound.
            if (!(budget && (estimates.getMin() < read.getMin() || estimates.getMax() > read.getMax()))) {
                assertThat(estimates.getAverage()).as(run.label).isCloseTo(run.average(i), within(1e-8));
            }
        }
    }

    @Property(tries = 60, seed = "5", shrinking = ShrinkingMode.OFF)
    void budgetAndMessageCapHoldOverEachStretch(@ForAll("seeds") long seed) {
        Random random = new Random(seed);
        TestRun run = anyRun(random, pick(random, PROTOCOLS), 300 + random.nextInt(1500));
        if (random.nextBoolean()) {
            addGaps(run, random);
        }
        run.messageBits = random.nextBoolean() ? Method.NO_CAP : 32 + random.nextInt(4 * run.block);
        double budget = Math.pow(10, 2.5 * random.nextDouble() - 1);
        Outcome outcome = run.run(new Target.Budget(budget));
        assertThat(outcome.blocks())
                .as(run.label)
                .allSatisfy(stretch -> assertThat(outcome.rate(stretch)).isLessThanOrEqualTo(budget));
        assertThat(outcome.rate()).isLessThanOrEqualTo(budget);
        assertThat(run.largestMessage).as(run.label).isLessThanOrEqualTo(run.messageBits);
    }

    @Property(tries = 30, seed = "6", shrinking = ShrinkingMode.OFF)
    void aMissingReadingTakesItsNodeOutOfThatSampleOnly(@ForAll("seeds") long seed) {
        Random random = new Random(seed);
        TestRun run = anyRun(random, pick(random, PROTOCOLS), 1100);
        addGaps(run, random);
        int sample = 0;
        for (BlockOutcome stretch : run.run(new Target.Distortion(0.01)).blocks()) {
            assertThat(stretch.length()).isBetween(1, 1024);
            for (int end = sample + stretch.length(); sample < end; sample++) {
                int at = sample;
                assertThat(stretch.nodes().contributors())
                        .as(run.label)
                        .isEqualTo(IntStream.range(0, run.readings.length)
                                .filter(node -> !Double.isNaN(run.readings[node][at]))
                                .mapToObj(run.names()::get)
                                .toList());
            }
        }
        assertThat(sample).isEqualTo(1100);
    }

    @Test
    void withNoReadingAtAllThereIsNoEstimate() {
        for (String protocol : PROTOCOLS) {
            TestRun run = new TestRun(new double[][] {{0, Double.NaN, 1}, {0, Double.NaN, 3}});
            run.protocol = protocol;
            run.block = 1;
            run.run(new Target.Distortion(1e-6));
            for (double[] estimate : run.estimates) {
                assertThat(estimate[0]).isZero();
                assertThat(estimate[1]).isNaN();
                assertThat(estimate[2]).isCloseTo(2, within(0.005));
            }
        }
    }

    @Test
    void hubCostsWhatTheTreeDoesInOneHopAndMoreOverMany() {
        assertThat(rate("live-hub", Topology.STAR)).isCloseTo(rate("live-tree", Topology.STAR), withinPercentage(2));
        assertThat(rate("live-hub", Topology.LINE)).isGreaterThan(rate("live-tree", Topology.LINE));
    }

    private static double rate(String protocol, Topology topology) {
        TestRun run = TestRun.rooms(new Random(1), 12, 1000, 20);
        run.protocol = protocol;
        run.block = 1;
        run.topology = topology;
        return run.run(new Target.Distortion(1e-4)).rate();
    }

    @Test
    void steadyReadingsCostOnlyTheUpkeep() {
        TestRun run = TestRun.of(TestRun.Source.CONSTANT, 20, 20_000, 1);
        run.protocol = "live-tree";
        run.block = 1;
        Outcome outcome = run.run(new Target.Distortion(1e-4));
        assertThat(outcome.traffic().messages())
                .as("one correction each way on each edge")
                .isBetween(38L, 60L);
        assertThat(outcome.allRate()).isLessThan(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"live-tree", "live-gossip", "live-hub"})
    void reportedBitsAndFramesAreThoseAtTheSockets(String protocol) throws IOException, InterruptedException {
        TestRun run = TestRun.of(TestRun.Source.WEATHER, 6, 1500, 3);
        addGaps(run, new Random(1));
        run.protocol = protocol;
        run.block = 1;
        CountingProxies relays = new CountingProxies();
        Traffic traffic;
        try (relays) {
            traffic = run.run(
                            new Target.Distortion(1e-2),
                            new PacedWorld(0, LivePace.DEFAULT, new Controls(), null, relays))
                    .traffic();
        }
        assertThat(run.distortion()).isLessThan(1.1e-2);
        assertThat(relays.bits(false)).isEqualTo(traffic.wireBits());
        assertThat(relays.bits(true)).isEqualTo(traffic.controlBits());
        long frames = 0;
        for (CountingProxies.Tap tap : relays.taps) {
            Framing framing = new Framing();
            for (ByteBuffer in = ByteBuffer.wrap(tap.bytes().toByteArray()); in.hasRemaining(); frames++) {
                assertThat(framing.read(in, Frames.MAX_FRAME_BYTES)).isNotNull();
            }
        }
        assertThat(frames).isEqualTo(traffic.frames());
    }
}
