package io.meanmesh.averaging.codec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class CosetTest {
    private static final int LENGTH = 2880;

    /** The value, or null if the sender's cap was reached first. */
    private record Result(double[] value, long bits) {}

    private static Result decodeWithRetries(Description description, Shared shared, double[] guess) {
        long bits = 8L * description.code().length;
        Decoding decoding = Codecs.SCALAR.decode(description.code(), shared, guess);
        while (decoding instanceof Decoding.NeedsMore incomplete) {
            byte[] more = description.more().get();
            if (more.length == 0) {
                return new Result(null, bits);
            }
            bits += 8L * more.length;
            decoding = incomplete.resume().apply(more);
        }
        assertThat(((Decoding.Done) decoding).bits()).isEqualTo(bits);
        return new Result(((Decoding.Done) decoding).value(), bits);
    }

    private static double[] near(double[] guess, TestSignals.Kind kind, double deviation, long seed) {
        double[] gap = TestSignals.of(kind, guess.length, ~seed);
        return IntStream.range(0, guess.length)
                .mapToDouble(i -> guess[i] + deviation * gap[i])
                .toArray();
    }

    /**
     * Wyner and Ziv need ½ log₂(gap / noise); the quantizer loses 0.255 bit, and plain cosets would lose 1.3 in all.
     */
    @Test
    void rateIsWithinSixTenthsOfABitOfWynerZiv() {
        double bits = 0;
        for (int seed = 0; seed < 10; seed++) {
            double[] guess = TestSignals.of(TestSignals.Kind.GAUSSIAN, LENGTH, seed);
            double[] x = near(guess, TestSignals.Kind.GAUSSIAN, 0.01, seed);
            Shared shared = new Shared(LENGTH, seed, true, null);
            Description description =
                    Codecs.SCALAR.encode(x, Request.of(1e-4 / 256).withGap(1e-4), shared);
            assertThat(TestSignals.error(x, description.value())).isCloseTo(1e-4 / 256, withinPercentage(8));
            bits += decodeWithRetries(description, shared, guess).bits();
        }
        assertThat(bits / 10 / LENGTH).isBetween(4.255, 4.6);
    }

    @Property(tries = 80, seed = "1")
    void howeverWrongTheGapADecodeIsRightOrWithheldAndWithinItsCap(
            @ForAll TestSignals.Kind gapKind,
            @ForAll @IntRange(min = 400, max = 1500) int length,
            @ForAll @IntRange(min = -2, max = 10) int octavesWrong,
            @ForAll boolean capped) {
        double[] guess = TestSignals.of(TestSignals.Kind.GAUSSIAN, length, length);
        double[] x = near(guess, gapKind, Math.scalb(1e-4, octavesWrong), length);
        long cap = capped ? 6L * length : Long.MAX_VALUE;
        Shared shared = new Shared(length, octavesWrong, true, null);
        Description description = Codecs.SCALAR.encode(x, new Request(1e-9, cap, true, 1e-8), shared);

        Result result = decodeWithRetries(description, shared, guess);

        assertThat(description.more()).isNotNull();
        assertThat(result.bits()).isLessThanOrEqualTo(cap);
        if (!capped || result.value() != null) {
            assertThat(result.value()).isEqualTo(description.value());
        }
    }

    @Test
    void uselessSideInformationCostsNothing() {
        double[] x = TestSignals.of(TestSignals.Kind.GAUSSIAN, LENGTH, 1);
        Shared shared = new Shared(LENGTH, 1, true, null);
        assertThat(Codecs.TRELLIS
                        .encode(x, Request.of(1e-3).withGap(0.9), shared)
                        .code())
                .isEqualTo(Codecs.TRELLIS.encode(x, Request.of(1e-3), shared).code());
    }
}
