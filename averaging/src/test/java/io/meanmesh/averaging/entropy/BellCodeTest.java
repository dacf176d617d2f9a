package io.meanmesh.averaging.entropy;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BellCodeTest {
    @Test
    void anyNumberComesBackAtAnyLevel() {
        Random random = new Random(1);
        int[] values = IntStream.range(0, 5000)
                .map(i -> random.nextInt() >> (3 + random.nextInt(29)))
                .toArray();
        RangeEncoder out = new RangeEncoder();
        for (int i = 0; i < values.length; i++) {
            BellCode.code(out, values[i], i % (BellCode.MAX_LEVEL + 1));
        }
        RangeDecoder in = new RangeDecoder(out.finish());

        assertThat(IntStream.range(0, values.length).map(i -> BellCode.code(in, 0, i % (BellCode.MAX_LEVEL + 1))))
                .containsExactly(IntStream.of(values).boxed().toArray(Integer[]::new));
    }

    @ParameterizedTest
    @ValueSource(doubles = {1, 3, 50, 1e5})
    void gaussianNumbersTakeATenthOfABitOverTheirEntropy(double deviation) {
        Random random = new Random(2);
        RangeEncoder out = new RangeEncoder();
        for (int i = 0; i < 10_000; i++) {
            BellCode.code(out, (int) Math.rint(deviation * random.nextGaussian()), BellCode.level(deviation));
        }
        double entropy = Math.log(2 * Math.PI * Math.E * (deviation * deviation + 1.0 / 12)) / Math.log(4);

        assertThat(8.0 * out.finish().length / 10_000).isLessThan(entropy + 0.1);
    }
}
