package io.meanmesh.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.averaging.graph.Topology;
import io.meanmesh.averaging.protocol.Target;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What docs/reference/live.md promises of the error under a budget. */
class LiveBudgetTest {
    private static final int SAMPLES = 1200;

    static LongStream seeds() {
        return new Random(21).longs(30);
    }

    private static TestRun anyRun(Random random, double offset) {
        TestRun run = TestRun.rooms(random, 2 + random.nextInt(7), SAMPLES, offset);
        run.protocol = random.nextBoolean() ? "live-tree" : "live-gossip";
        run.block = List.of(1, 1, 1, 7, 60).get(random.nextInt(5));
        run.topology = Topology.values()[random.nextInt(Topology.values().length)];
        return run;
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void answersAndRecordStayWithinAnEighthOfTheReadingsRange(long seed) {
        Random random = new Random(seed);
        TestRun run = anyRun(random, List.of(0.0, 20.0, 101_325.0, -3e9).get(random.nextInt(4)));
        double gaps = random.nextBoolean() ? 0 : 0.1;
        for (double[] row : run.readings) {
            double jumps = 0;
            for (int i = 0; i < SAMPLES; i++) {
                jumps += random.nextInt(400) == 0 ? 30 * random.nextGaussian() : 0;
                row[i] = random.nextDouble() < gaps ? Double.NaN : row[i] + jumps;
            }
        }
        double total = 1;
        if (random.nextBoolean()) {
            run.weights = random.doubles(run.readings.length)
                    .mapToObj(power -> Math.pow(1000, power))
                    .toList();
            total = run.weights.stream().mapToDouble(weight -> weight).sum();
        }
        run.run(new Target.Budget(Math.pow(10, 2.5 * random.nextDouble() - 1.5)));

        double low = Double.POSITIVE_INFINITY;
        double high = Double.NEGATIVE_INFINITY;
        for (int from = 0; from < SAMPLES; from += run.block) {
            int to = Math.min(SAMPLES, from + run.block);
            for (double[] row : run.readings) {
                for (double reading : Arrays.copyOfRange(row, from, to)) {
                    low = total * reading < low ? total * reading : low;
                    high = total * reading > high ? total * reading : high;
                }
            }
            double margin = (high - low) / 8 + 8 * Math.ulp(high);
            assertWithin(run.stored, from, to, low - margin, high + margin);
            for (double[] estimate : run.estimates) {
                assertWithin(estimate, from, to, low - margin, high + margin);
            }
        }
    }

    private static void assertWithin(double[] values, int from, int to, double low, double high) {
        for (int i = from; i < to; i++) {
            if (values[i] < low || values[i] > high) {
                throw new AssertionError("sample " + i + " is " + values[i] + ", outside " + low + " to " + high);
            }
        }
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void offsetChangesNeitherTheErrorNorTheBitsSpent(long seed) {
        Random random = new Random(~seed);
        double offset = List.of(273.15, 101_325.0, -4e6).get(random.nextInt(3));
        Target budget = new Target.Budget(List.of(1.0, 3.0, 10.0).get(random.nextInt(3)));
        TestRun near = anyRun(new Random(seed), 0);
        TestRun far = anyRun(new Random(seed), offset);
        Outcome plain = near.run(budget);
        Outcome shifted = far.run(budget);

        assertThat(Math.sqrt(far.distortion() / near.distortion())).isLessThan(1.25);
        assertThat(Math.sqrt(shifted.headline().averageDistortion()
                        / plain.headline().averageDistortion()))
                .isLessThan(1.25);
        assertThat(shifted.rate() / plain.rate()).isBetween(0.85, 1.15);
    }

    @Test
    void offsetDoesNotBlurTheAuditOfGossip() {
        TestRun run = TestRun.rooms(new Random(1), 6, SAMPLES, 1e8);
        run.protocol = "live-gossip";
        run.block = 1;
        BlockOutcome.Errors errors =
                run.run(new Target.Budget(10)).headline().blocks().get(0).errors();

        assertThat(errors.audit().distortion() / errors.truth().distortion()).isBetween(0.5, 2.0);
    }
}
