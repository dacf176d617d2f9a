package io.meanmesh.averaging.audit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CountSketchTest {
    @Test
    void sketchIsLinear() {
        double[] x = new Random(1).doubles(1000).toArray();
        double[] y = new Random(2).doubles(1000).toArray();
        double[] sum =
                IntStream.range(0, 1000).mapToDouble(i -> x[i] - 3 * y[i]).toArray();
        double[] a = CountSketch.of(x, 64, 9);
        double[] b = CountSketch.of(y, 64, 9);
        assertThat(CountSketch.of(sum, 64, 9))
                .containsExactly(
                        IntStream.range(0, a.length)
                                .mapToDouble(i -> a[i] - 3 * b[i])
                                .toArray(),
                        within(1e-12));
    }

    /**
     * The last signal repeats with the sketch's own period, and would pile up in one bucket if rows were not rotated.
     */
    @ParameterizedTest
    @ValueSource(strings = {"slow", "spikes", "comb"})
    void squaredNormIsUnbiasedAndGoodToRootTwoOverBuckets(String kind) {
        double[] x = IntStream.range(0, 4096)
                .mapToDouble(i -> switch (kind) {
                    case "slow" -> Math.sin(i / 300.0);
                    case "spikes" -> i % 997 == 0 ? 50 : 0;
                    default -> i % 64 == 0 ? 1 : 0;
                })
                .toArray();
        double truth = Arrays.stream(x).map(v -> v * v).average().orElseThrow();
        double[] ratios = LongStream.range(0, 1000)
                .mapToDouble(seed -> Arrays.stream(CountSketch.of(x, 64, seed))
                                .map(v -> v * v)
                                .sum()
                        / truth)
                .toArray();
        assertThat(Arrays.stream(ratios).average().orElseThrow()).isCloseTo(1, within(0.02));
        assertThat(Math.sqrt(Arrays.stream(ratios)
                        .map(r -> (r - 1) * (r - 1))
                        .average()
                        .orElseThrow()))
                .isLessThan(1.15 * Math.sqrt(2.0 / 64));
    }
}
