package io.meanmesh.averaging.codec;

import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.averaging.audit.CodedSketch;
import io.meanmesh.averaging.audit.Probe;
import io.meanmesh.averaging.audit.SketchChannel;
import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.signal.Vectors;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.Random;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Whatever bytes come, a decoder refuses them or gives finite numbers, in bounded time and memory. */
@Timeout(value = 10 * 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class DamagedCodeTest {
    private static final int CODES = Integer.getInteger("fuzz", 1) * 100;
    private static final int DAMAGES = 20;
    private static final int[] LENGTHS = {1, 2, 7, 64, 200, 333};
    /** A few hundred samples, and tables that are built on first use. */
    private static final long MAX_ALLOCATED_BYTES = 16 << 20;

    private final Random random = new Random(1);
    private int refused;
    private int decoded;

    static Iterable<String> codecs() {
        return Codecs.names();
    }

    @ParameterizedTest
    @MethodSource("codecs")
    void descriptions(String name) {
        Codec codec = Codecs.named(name);
        for (int count = 0; count < CODES; count++) {
            double[] signal = signal();
            double[] near = Arrays.stream(signal)
                    .map(x -> x + 0.02 * random.nextGaussian())
                    .toArray();
            Shared shared = new Shared(signal.length, count, true, random.nextBoolean() ? near : null);
            Request request = new Request(1e-4, Long.MAX_VALUE, random.nextBoolean(), random.nextBoolean() ? 4e-4 : 0);
            byte[] code = codec.encode(signal, request, shared).code();
            for (int i = 0; i < DAMAGES; i++) {
                double[] guess = i % 5 == 0 ? null : near;
                check(signal.length, () -> finish(codec.decode(damaged(code), shared, guess)));
            }
        }
    }

    @ParameterizedTest
    @MethodSource("codecs")
    void averages(String name) {
        Codec codec = Codecs.named(name);
        for (int count = 0; count < CODES / 3; count++) {
            double[] signal = signal();
            byte[] code = AverageCodec.encode(codec, signal, random.nextBoolean() ? 1e-4 : 0);
            for (int i = 0; i < DAMAGES; i++) {
                check(signal.length, () -> AverageCodec.decode(codec, damaged(code), signal.length));
            }
        }
    }

    @Test
    void sketches() {
        Probe probe = new Probe(Probe.Subject.ESTIMATE, 16, 0, 1e-3);
        for (int count = 0; count < CODES; count++) {
            double[] signal = signal();
            byte[] code = new SketchChannel(count, 0).write(probe, signal).code();
            // Each sketch is predicted from the last, so damage piles up.
            SketchChannel channel = new SketchChannel(count, 0);
            for (int i = 0; i < DAMAGES; i++) {
                check(
                        Math.min(signal.length, 17),
                        () -> channel.read(probe, signal.length, new CodedSketch(damaged(code), 0, 0))
                                .values());
            }
        }
    }

    @AfterEach
    void bothOutcomesWereSeen() {
        assertThat(refused).isPositive();
        assertThat(decoded).isPositive();
    }

    private void check(int length, Supplier<double[]> decoder) {
        long before = allocated();
        try {
            double[] value = decoder.get();
            assertThat(value).hasSize(length);
            assertThat(Vectors.meanSquare(value)).isFinite();
            decoded++;
        } catch (MalformedCodeException e) {
            refused++;
        }
        assertThat(allocated() - before).isLessThan(MAX_ALLOCATED_BYTES);
    }

    /** Answers each request for more with random bytes. */
    private double[] finish(Decoding first) {
        Decoding decoding = first;
        for (int asked = 0; decoding instanceof Decoding.NeedsMore incomplete; asked++) {
            assertThat(asked).isLessThan(20);
            decoding = incomplete.resume().apply(noise(random.nextInt(40)));
        }
        Decoding.Done done = (Decoding.Done) decoding;
        assertThat(done.bits()).isBetween(0L, 1L << 20);
        return done.value();
    }

    private double[] signal() {
        TestSignals.Kind[] kinds = TestSignals.Kind.values();
        return TestSignals.of(
                kinds[random.nextInt(kinds.length)], LENGTHS[random.nextInt(LENGTHS.length)], random.nextLong());
    }

    /** Noise, a wrong length, or a few wrong bytes or bits; those mostly in the header, where they do most harm. */
    private byte[] damaged(byte[] code) {
        int kind = random.nextInt(6);
        if (kind == 0 || code.length == 0) {
            return noise(random.nextBoolean() ? code.length : random.nextInt(64));
        }
        byte[] bytes = Arrays.copyOf(code, kind == 1 ? random.nextInt(code.length + 8) : code.length);
        for (int i = random.nextInt(3); kind > 1 && i >= 0; i--) {
            int at = random.nextInt(random.nextBoolean() ? bytes.length : Math.min(bytes.length, 10));
            if (kind == 2) {
                Arrays.fill(bytes, at, Math.min(bytes.length, at + 1 + random.nextInt(4)), (byte) -random.nextInt(2));
            } else {
                bytes[at] = (byte) (bytes[at] ^ (kind == 3 ? random.nextInt() : 1 << random.nextInt(8)));
            }
        }
        return bytes;
    }

    private byte[] noise(int length) {
        byte[] bytes = new byte[length];
        random.nextBytes(bytes);
        return bytes;
    }

    private static long allocated() {
        return ((com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean()).getCurrentThreadAllocatedBytes();
    }
}
