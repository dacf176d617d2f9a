package io.meanmesh.averaging.frame;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.meanmesh.averaging.belief.BeliefSettings;
import io.meanmesh.averaging.belief.CorrectionFormat;
import io.meanmesh.averaging.belief.SmallCorrections;
import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.live.Trend;
import io.meanmesh.averaging.protocol.Method;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FramePackerTest {
    /** Every other quantity has hints, and so another table. */
    private static List<BeliefSettings> beliefs(int quantities) {
        return IntStream.range(0, quantities)
                .mapToObj(quantity ->
                        new BeliefSettings(1, Method.standard(1), Trend.FOLLOWING, (quantities + quantity) % 2 == 1))
                .toList();
    }

    private static byte[] frame(SplittableRandom random, long gap, BeliefSettings settings) {
        if (random.nextInt(4) > 0 && (gap > 0 || !settings.hasHints())) {
            boolean isLonger = random.nextInt(4) == 0;
            return new SmallCorrections(settings)
                    .write(
                            gap,
                            new SmallCorrections.Fields(
                                    isLonger ? random.nextInt(-2, 3) : 0,
                                    random.nextBoolean() ? 1 : -1 - random.nextInt(isLonger ? 300 : 2)));
        }
        byte[] other = new byte[2 + random.nextInt(random.nextBoolean() ? 20 : 600)];
        random.nextBytes(other);
        other[0] = (byte) (random.nextBoolean() ? 1 : 0x10 + gap);
        return other;
    }

    @ParameterizedTest
    @CsvSource({"2, true", "3, true", "3, false", "7, true", "16, true", "17, true", "240, true"})
    void eachQuantityGetsItsOwnFramesInOrder(int quantities, boolean joins) {
        SplittableRandom random = new SplittableRandom(quantities);
        FramePacker out = new FramePacker(beliefs(quantities), joins);
        FramePacker in = new FramePacker(beliefs(quantities), joins);
        List<BeliefSettings> beliefs = beliefs(quantities);
        long[] last = new long[quantities];
        for (long block = 0; block < Math.min(2000, 32_000 / quantities); block++) {
            List<Deque<byte[]>> queues = new ArrayList<>();
            List<List<String>> sent = new ArrayList<>();
            List<List<String>> received = new ArrayList<>();
            for (int quantity = 0; quantity < quantities; quantity++) {
                queues.add(new ArrayDeque<>());
                while (random.nextInt(3) == 0 || block - last[quantity] > 4) {
                    byte[] frame = frame(random, block - last[quantity], beliefs.get(quantity));
                    last[quantity] = CorrectionFormat.isCorrection(frame) ? block : last[quantity];
                    queues.get(quantity).add(frame);
                }
                sent.add(queues.get(quantity).stream().map(Arrays::toString).toList());
                received.add(new ArrayList<>());
            }
            out.pack(queues)
                    .forEach(frame -> in.unpack(frame)
                            .forEach(part -> received.get(part.quantity()).add(Arrays.toString(part.frame()))));
            assertThat(received).isEqualTo(sent);
        }
    }

    @Test
    void frameThatIsCutShortOrNamesNoQuantityIsMalformed() {
        for (byte[] frame : List.of(
                new byte[] {5, 0x03, 1}, new byte[] {5, 0x71, 1}, new byte[] {0x17, 1}, new byte[] {0x43, 9, 1})) {
            assertThatThrownBy(() -> new FramePacker(beliefs(3), true).unpack(frame))
                    .isInstanceOf(MalformedCodeException.class);
        }
    }
}
