package io.meanmesh.averaging.belief;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.meanmesh.averaging.codec.Codecs;
import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.live.Trend;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.schedule.Schedules;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Test;

class BeliefTest {
    private static BeliefSettings settings(int length, long cap) {
        return new BeliefSettings(
                length, new Method(Codecs.TRELLIS, Schedules.RANDOM, true, true, cap, 1), Trend.FOLLOWING);
    }

    private static List<byte[]> take(Replica replica) {
        List<byte[]> frames = List.copyOf(replica.unsent());
        replica.markSent();
        return frames;
    }

    @Property(tries = 100, seed = "1", shrinking = ShrinkingMode.OFF)
    void readerHoldsTheWritersValuesHoweverLateOrEarlyTheFramesCome(@ForAll long seed) {
        Random random = new Random(seed);
        int length = List.of(1, 1, 3, 16, 100, 300).get(random.nextInt(6));
        BeliefSettings settings = settings(length, random.nextBoolean() ? Method.NO_CAP : 32 + random.nextInt(40));
        BeliefWriter writer = new BeliefWriter(new Replica(settings), true, null);
        Replica early = new Replica(settings);
        Replica late = new Replica(settings);
        Map<Long, double[]> written = new TreeMap<>();
        List<byte[]> frames = new ArrayList<>();
        double band = Math.pow(10, 6 * random.nextDouble() - 5);
        long block = 0;
        for (int step = 0;
                step < 12;
                step++, block += List.of(1, 1, 1, 40, 3000).get(random.nextInt(5))) {
            double[] signal = random.doubles(length)
                    .map(noise -> 1000 + Math.pow(10, random.nextInt(4) - 2) * noise)
                    .toArray();
            writer.replica().advance(block);
            writer.follow(signal, band);
            assertThat(writer.values()).containsExactly(signal, within(band));
            written.put(block, writer.values());
            frames.addAll(take(writer.replica()));
        }
        frames.forEach(early::receive);
        written.forEach((index, values) -> {
            early.advance(index);
            assertThat(early.values()).isEqualTo(values);
        });
        late.advance(block);
        frames.forEach(late::receive);
        writer.replica().advance(block);
        assertThat(late.values()).isEqualTo(writer.values());
        assertThat(frames)
                .allMatch(frame -> 8L * frame.length <= settings.method().messageBits());
    }

    @Test
    void rampIsFollowedInFewOneByteCorrections() {
        BeliefWriter writer = new BeliefWriter(new Replica(settings(1, Method.NO_CAP)), false, null);
        for (int tick = 0; tick < 1000; tick++) {
            writer.replica().advance(tick);
            writer.follow(new double[] {20 + 0.05 * tick}, 0.1);
        }
        List<byte[]> frames = take(writer.replica());
        assertThat(frames).as("with no slope it would take over 400").hasSizeLessThan(120);
        assertThat(frames.subList(1, frames.size())).allMatch(frame -> frame.length == 1);
    }

    @Test
    void slopeOfADeadLinkDiesAway() {
        Replica replica = new Replica(settings(1, Method.NO_CAP));
        BeliefWriter writer = new BeliefWriter(replica, false, null);
        for (int tick = 0; tick < 100; tick++) {
            replica.advance(tick);
            writer.follow(new double[] {0.05 * tick}, 0.1);
        }
        replica.advance(1_000_000_000);
        assertThat(replica.values()[0]).isBetween(5.0, 5 + 200 * 0.05);
    }

    @Test
    void everyByteIsADifferentCorrection() {
        CorrectionFormat format = new CorrectionFormat(settings(1, Method.NO_CAP));
        for (int code = 0; code < 256; code++) {
            byte[] frame = {(byte) code};
            assertThat(format.write(format.read(frame, 0), 0)).isEqualTo(frame);
        }
    }

    @Property(tries = 2000, seed = "2")
    void anyBytesAreACorrectionOrAreRefused(@ForAll long seed) {
        Random random = new Random(seed);
        Replica replica =
                new Replica(settings(random.nextBoolean() ? 1 : 40, random.nextBoolean() ? 64 : Method.NO_CAP));
        replica.advance(500);
        byte[] frame = new byte[1 + random.nextInt(20)];
        random.nextBytes(frame);
        frame[0] |= 0x10;
        try {
            replica.receive(frame);
            assertThat(Arrays.stream(replica.values()).allMatch(Double::isFinite))
                    .isTrue();
        } catch (MalformedCodeException refused) {
            assertThat(replica.known()).isFalse();
        }
    }
}
