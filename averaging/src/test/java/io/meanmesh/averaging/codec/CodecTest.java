package io.meanmesh.averaging.codec;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CodecTest {
    private static final Shared LONG = new Shared(4096, 7, true, null);

    @Property(tries = 400, seed = "1")
    void receiverGetsTheSendersValueWithinTheErrorAtAnyOffsetAndScale(
            @ForAll TestSignals.Kind kind,
            @ForAll @IntRange(min = 1, max = 700) int length,
            @ForAll @IntRange(min = -40, max = 40) int decade,
            @ForAll @IntRange(min = -1, max = 6) int offsetDecade,
            @ForAll @IntRange(min = -8, max = 1) int noiseDecade,
            @ForAll boolean trellis,
            @ForAll boolean referenced) {
        double scale = Math.pow(10, decade);
        double offset = offsetDecade < 0 ? 0 : Math.pow(10, offsetDecade);
        double[] x = Arrays.stream(TestSignals.of(kind, length, length))
                .map(v -> (v + offset) * scale)
                .toArray();
        double[] other = TestSignals.of(TestSignals.Kind.GAUSSIAN, length, decade);
        double[] reference = IntStream.range(0, length)
                .mapToDouble(i -> 0.7 * x[i] + 0.1 * scale * other[i])
                .toArray();
        Shared shared = new Shared(length, 3, true, referenced ? reference : null);
        Codec codec = trellis ? Codecs.TRELLIS : Codecs.SCALAR;
        double noise = Math.pow(10, noiseDecade) * scale * scale;

        Description description = codec.encode(x, Request.of(noise), shared);

        assertThat(TestSignals.decoded(codec, description, shared)).isEqualTo(description.value());
        assertThat(TestSignals.error(x, description.value())).isLessThanOrEqualTo(1.031 * noise);
    }

    @Property(tries = 400, seed = "2")
    void descriptionNeverExceedsItsBudget(
            @ForAll TestSignals.Kind kind,
            @ForAll @IntRange(min = 1, max = 600) int length,
            @ForAll @IntRange(min = 0, max = 3000) int bits,
            @ForAll @IntRange(min = 0, max = 2) int which,
            @ForAll boolean unbiased) {
        Codec codec = Codecs.named(List.of("trellis", "scalar", "float32").get(which));
        Shared shared = new Shared(length, bits, true, null);

        Description description =
                codec.encode(TestSignals.of(kind, length, bits), new Request(0, bits, unbiased, 0), shared);

        assertThat(8 * description.code().length).isLessThanOrEqualTo(bits);
        assertThat(TestSignals.decoded(codec, description, shared)).isEqualTo(description.value());
    }

    @Property(tries = 100, seed = "3")
    void resultsOutliveLaterCallsAndDoNotDependOnEarlierOnes(
            @ForAll TestSignals.Kind kind,
            @ForAll TestSignals.Kind otherKind,
            @ForAll @IntRange(min = 1, max = 600) int length,
            @ForAll boolean trellis) {
        Codec codec = trellis ? Codecs.TRELLIS : Codecs.SCALAR;
        Shared shared = new Shared(length, 3, true, null);
        double[] x = TestSignals.of(kind, length, 1);
        Description first = codec.encode(x, Request.of(0.01), shared);
        double[] decoded = TestSignals.decoded(codec, first, shared);
        double[] copy = decoded.clone();

        Description other = codec.encode(TestSignals.of(otherKind, length, 2), Request.of(1e-4), shared);
        TestSignals.decoded(codec, other, shared);

        assertThat(first.value()).isEqualTo(copy);
        assertThat(decoded).isEqualTo(copy);
        assertThat(x).isEqualTo(TestSignals.of(kind, length, 1));
        assertThat(codec.encode(x, Request.of(0.01), shared).code()).isEqualTo(first.code());
    }

    @ParameterizedTest
    @CsvSource({"scalar,0.1", "scalar,1", "scalar,6.3", "trellis,0.1", "trellis,1", "trellis,6.3"})
    void rateControlEndsJustUnderABudget(String codec, double rate) {
        long bits = (long) (rate * 4096);
        for (TestSignals.Kind kind :
                List.of(TestSignals.Kind.GAUSSIAN, TestSignals.Kind.LAPLACE, TestSignals.Kind.SMOOTH)) {
            Description description =
                    Codecs.named(codec).encode(TestSignals.of(kind, 4096, 5), new Request(0, bits, false, 0), LONG);
            assertThat(description.bits()).as("%s", kind).isBetween((long) (0.96 * bits), bits);
        }
    }

    /**
     * An entropy-coded uniform quantizer loses ½ log₂(πe / 6) = 0.255 bit at high rates; eight trellis states win back
     * 0.17.
     */
    @ParameterizedTest
    @CsvSource({"scalar,3,0.28", "scalar,10,0.28", "trellis,3,0.125", "trellis,10,0.11"})
    void gaussianRateIsNearTheRateDistortionFunction(String codec, int rate, double loss) {
        assertThat(lossAt(Codecs.named(codec), rate)).isBetween(0.0, loss);
    }

    static double lossAt(Codec codec, double rate) {
        double loss = 0;
        for (int seed = 0; seed < 8; seed++) {
            double[] x = TestSignals.of(TestSignals.Kind.GAUSSIAN, 4096, seed);
            Description description = codec.encode(x, Request.of(Math.pow(4, -rate)), LONG);
            double ideal = Math.log(TestSignals.error(x, new double[4096]) / TestSignals.error(x, description.value()))
                    / Math.log(4);
            loss += (description.bits() / 4096.0 - ideal) / 8;
        }
        return loss;
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e-3, 0.3, 5})
    void unbiasedDescriptionsAverageToTheSignal(double noise) {
        for (TestSignals.Kind kind :
                List.of(TestSignals.Kind.GAUSSIAN, TestSignals.Kind.SMOOTH, TestSignals.Kind.CONSTANT)) {
            double[] x = TestSignals.of(kind, 200, 1);
            double[] mean = new double[x.length];
            for (int seed = 0; seed < 400; seed++) {
                double[] value = Codecs.TRELLIS
                        .encode(x, Request.of(noise).withoutBias(), new Shared(200, seed, true, null))
                        .value();
                Arrays.setAll(mean, i -> mean[i] + value[i] / 400);
            }
            // Independent errors would leave noise / 400. The trellis's small bias at high rates depends on the sample.
            assertThat(TestSignals.error(x, mean)).as("%s", kind).isLessThan(2 * noise / 400);
        }
    }

    @Test
    void constantBlockTakesAFewBytes() {
        double[] pressure = new double[4096];
        Arrays.fill(pressure, 101_325);
        assertThat(Codecs.SCALAR.encode(pressure, Request.of(1e-4), LONG).code().length)
                .isBetween(1, 8);
    }
}
