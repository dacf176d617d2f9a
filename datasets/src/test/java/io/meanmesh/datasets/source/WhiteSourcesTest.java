package io.meanmesh.datasets.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.meanmesh.datasets.Signals;
import io.meanmesh.hal.BadInputException;
import io.meanmesh.hal.Sensor;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WhiteSourcesTest {
    private static double[] samples(Signals signals, int node, int count) {
        Sensor sensor = signals.sensor(node);
        return IntStream.range(0, count).mapToDouble(sensor::read).toArray();
    }

    private static double meanProduct(double[] a, double[] b, int lag) {
        return IntStream.range(lag, a.length)
                .mapToDouble(i -> a[i] * b[i - lag])
                .average()
                .orElseThrow();
    }

    /** P(X > x), from tables of the normal law, 1/2 − x/√12, and exp(−√2 x)/2. */
    @ParameterizedTest
    @CsvSource({
        "GAUSSIAN, 0.1, 0.460172", "GAUSSIAN, 1, 0.158655", "GAUSSIAN, 2.5, 0.00620967", "GAUSSIAN, 3.9, 0.0000480963",
        "UNIFORM, 1, 0.211325", "UNIFORM, 1.7321, 0", "LAPLACE, 0.1, 0.434062", "LAPLACE, 2, 0.0295529",
        "LAPLACE, 6, 0.000103243"
    })
    void bothTailsFollowTheNamedLaw(Distribution distribution, double x, double probability) {
        double[] samples = samples(new WhiteSources(distribution, 1, 0, List.of(), 1), 0, 2_000_000);
        double expected = probability * samples.length;
        var tolerance = within(4 * Math.sqrt(expected * (1 - probability)) + 0.5);
        assertThat((double) Arrays.stream(samples).filter(v -> v > x).count()).isCloseTo(expected, tolerance);
        assertThat((double) Arrays.stream(samples).filter(v -> v < -x).count()).isCloseTo(expected, tolerance);
    }

    @ParameterizedTest
    @CsvSource({"GAUSSIAN, 0", "GAUSSIAN, 0.9", "GAUSSIAN, -0.2", "UNIFORM, 1", "UNIFORM, -0.25", "LAPLACE, 0.4"})
    void nodesAreWhiteWithTheGivenPowersAndCorrelation(Distribution distribution, double correlation) {
        List<Double> powers = List.of(1.0, 4.0, 0.25, 9.0, 1.0);
        Signals signals = new WhiteSources(distribution, 5, correlation, powers, 7);
        double[][] x = IntStream.range(0, 5)
                .mapToObj(i -> samples(signals, i, 100_000))
                .toArray(double[][]::new);
        for (int i = 0; i < 5; i++) {
            for (int j = 0; j <= i; j++) {
                double scale = Math.sqrt(powers.get(i) * powers.get(j));
                assertThat(meanProduct(x[i], x[j], 0) / scale).isCloseTo(i == j ? 1 : correlation, within(0.025));
                assertThat(meanProduct(x[i], x[j], 1) / scale).isCloseTo(0, within(0.015));
            }
        }
    }

    @Property(tries = 50, seed = "1")
    void theLowestCorrelationMakesTheNodesSumToZero(@ForAll @IntRange(min = 2, max = 300) int m, @ForAll long seed) {
        Signals signals = new WhiteSources(Distribution.GAUSSIAN, m, -1.0 / (m - 1), List.of(), seed);
        assertThat(IntStream.range(0, m)
                        .mapToDouble(i -> signals.sensor(i).read(3))
                        .sum())
                .isCloseTo(0, within(1e-5));
    }

    @Property(tries = 50, seed = "2")
    void aReadingDependsOnlyOnSeedNodeAndTick(@ForAll long seed, @ForAll @IntRange(max = 200) int tick) {
        double afterOthers = samples(new WhiteSources(Distribution.GAUSSIAN, 3, 0.5, List.of(), seed), 2, 201)[tick];
        assertThat(new WhiteSources(Distribution.GAUSSIAN, 9, 0.5, List.of(), seed)
                        .sensor(2)
                        .read(tick))
                .isEqualTo(afterOthers);
        assertThat(new WhiteSources(Distribution.GAUSSIAN, 3, 0.5, List.of(), seed + 1)
                        .sensor(2)
                        .read(tick))
                .isNotEqualTo(afterOthers);
    }

    @Test
    void theGeneratorIsSplitMix64() {
        SplittableRandom reference = new SplittableRandom(42);
        for (int i = 0; i < 10; i++) {
            assertThat(SplitMix.at(42, i)).isEqualTo(reference.nextLong());
        }
    }

    @Test
    void impossibleOptionsAreRefusedByName() {
        assertThatThrownBy(() -> new WhiteSources(Distribution.GAUSSIAN, 5, -0.3, List.of(), 1))
                .isInstanceOf(BadInputException.class)
                .hasMessageContainingAll("--correlation", "-1/4");
        assertThatThrownBy(() -> new WhiteSources(Distribution.GAUSSIAN, 3, 0, List.of(1.0), 1))
                .hasMessageContaining("--powers");
        assertThatThrownBy(() -> new WhiteSources(Distribution.GAUSSIAN, 1, 0, List.of(-1.0), 1))
                .hasMessageContaining("--powers");
        assertThatThrownBy(() -> new WhiteSources(Distribution.GAUSSIAN, 0, 0, List.of(), 1))
                .hasMessageContaining("--nodes");
    }
}
