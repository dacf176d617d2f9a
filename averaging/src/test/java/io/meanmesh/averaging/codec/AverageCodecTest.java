package io.meanmesh.averaging.codec;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import org.junit.jupiter.api.Test;

class AverageCodecTest {
    @Test
    void averageArrivesWithinItsErrorHoweverLargeItsOffsetOrSteps() {
        double[] small = TestSignals.of(TestSignals.Kind.SMOOTH, 300, 1);
        double[] offset = Arrays.stream(small).map(x -> x + 1e9).toArray();
        double[] step = small.clone();
        Arrays.setAll(step, i -> i < 100 ? small[i] : offset[i]);
        for (String name : Codecs.names()) {
            for (double[] average : new double[][] {small, offset, step}) {
                Codec codec = Codecs.named(name);
                double[] received = AverageCodec.decode(codec, AverageCodec.encode(codec, average, 1e-6), 300);
                assertThat(TestSignals.error(received, average)).as(name).isLessThan(2e-6);
            }
        }
    }

    @Test
    void floatsThatAreExactEnoughAreSentOnce() {
        double[] average = TestSignals.of(TestSignals.Kind.SMOOTH, 300, 1);
        assertThat(AverageCodec.encode(Codecs.named("float32"), average, 1e-6)).hasSize(2 + 4 * 300);
    }
}
