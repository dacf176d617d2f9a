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
import java.util.function.DoubleSupplier;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BeliefTest {
    private static BeliefSettings settings(int length, long cap, boolean compact) {
        return new BeliefSettings(
                length,
                new Method(Codecs.TRELLIS, Schedules.RANDOM, true, true, cap, 1),
                Trend.FOLLOWING,
                compact && cap == Method.NO_CAP);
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
        BeliefSettings settings =
                settings(length, random.nextBoolean() ? Method.NO_CAP : 32 + random.nextInt(40), random.nextBoolean());
        BeliefWriter writer = new BeliefWriter(new Replica(settings), BandUse.BOUND, null);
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

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void rampIsFollowedInFewShortCorrections(boolean compact) {
        BeliefWriter writer = new BeliefWriter(new Replica(settings(1, Method.NO_CAP, compact)), BandUse.RMS, null);
        for (int tick = 0; tick < 1000; tick++) {
            writer.replica().advance(tick);
            writer.follow(new double[] {20 + 0.05 * tick}, 0.1);
        }
        List<byte[]> frames = take(writer.replica());
        assertThat(frames).as("with no slope it would take over 400").hasSizeLessThan(120);
        assertThat(frames.subList(1, frames.size())).allMatch(frame -> frame.length <= (compact ? 2 : 1));
    }

    private static int corrections(boolean compact, DoubleSupplier signal) {
        BeliefWriter writer = new BeliefWriter(new Replica(settings(1, Method.NO_CAP, compact)), BandUse.RMS, null);
        for (int tick = 0; tick < 20_000; tick++) {
            writer.replica().advance(tick);
            writer.follow(new double[] {signal.getAsDouble()}, 1);
        }
        return writer.replica().unsent().size();
    }

    @Test
    void hintsSaveCorrectionsOnARandomWalkWhereADerivedSlopeMisleads() {
        double[] walk = new Random(4).doubles(20_000, -0.3, 0.3).toArray();
        Arrays.setAll(walk, i -> walk[i] + (i == 0 ? 0 : walk[i - 1]));

        assertThat(corrections(true, Arrays.stream(walk).iterator()::nextDouble))
                .isLessThan(corrections(false, Arrays.stream(walk).iterator()::nextDouble) * 9 / 10);
    }

    @Test
    void eachIndexIsOneChangeWithOneHint() {
        for (int index = -40; index <= 40; index++) {
            assertThat(index == 0 ? 0 : SlopeHint.fromIndex(index).toIndex()).isEqualTo(index);
        }
        assertThat(SlopeHint.fromIndex(-2)).isEqualTo(new SlopeHint(-1, 1));
        assertThat(SlopeHint.fromIndex(10)).isEqualTo(new SlopeHint(4, 0));
    }

    /**
     * docs/reference/healing.md: by at most 11 bands, or by what it gives for longer blocks. That holds wherever the
     * link dies, and though the band has just been amended.
     */
    @Property(tries = 300, seed = "3", shrinking = ShrinkingMode.OFF)
    void slopeOfADeadLinkDiesAway(@ForAll long seed) {
        Random random = new Random(seed);
        int length = List.of(1, 1, 1, 2, 16, 60, 300).get(random.nextInt(7));
        BeliefSettings settings = settings(length, Method.NO_CAP, random.nextBoolean());
        BeliefWriter writer = new BeliefWriter(
                new Replica(settings), BandUse.values()[random.nextInt(BandUse.values().length)], null);
        double band = Math.pow(10, 4 * random.nextDouble() - 3);
        double slope = (random.nextBoolean() ? band : -band) * Math.pow(10, 3 * random.nextDouble() - 2.5);
        List<byte[]> frames = new ArrayList<>();
        for (int block = 0; block < 600 / length + 2; block++) {
            long first = (long) block * length;
            double[] signal = new double[length];
            Arrays.setAll(signal, i -> 20 + slope * (first + i));
            band *= random.nextInt(50) == 0 ? Math.pow(2, (random.nextInt(7) - 3) / 4.0) : 1;
            writer.replica().advance(block);
            if (writer.follow(signal, band)) {
                frames.addAll(take(writer.replica()));
                Replica cutOff = new Replica(settings);
                cutOff.advance(block);
                frames.forEach(cutOff::receive);
                cutOff.advance(1_000_000_000);
                assertThat(cutOff.values()[0])
                        .as("in blocks of %d", length)
                        .isCloseTo(
                                writer.values()[length - 1],
                                within((length == 1 ? 11 : 13 * Math.pow(length, 0.35)) * band));
            }
        }
    }

    /** In version 2, those are the bytes that travel without a length. */
    @ParameterizedTest
    @CsvSource({"1, false, 256", "1, true, 192", "16, true, 192"})
    void everyByteIsADifferentCorrection(int length, boolean compact, int codes) {
        CorrectionFormat format = new CorrectionFormat(settings(length, Method.NO_CAP, compact));
        for (int code = 0; code < codes; code++) {
            byte[] frame = {(byte) code};
            assertThat(format.write(format.read(frame, 0), 0)).isEqualTo(frame);
        }
    }

    @Property(tries = 2000, seed = "2")
    void anyBytesAreACorrectionOrAreRefused(@ForAll long seed) {
        Random random = new Random(seed);
        Replica replica = new Replica(settings(
                random.nextBoolean() ? 1 : 40, random.nextBoolean() ? 64 : Method.NO_CAP, random.nextBoolean()));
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

    /** A node's signal gets there by a neighbour's false, but well-formed, correction. */
    @Test
    void signalBeyondAnyStepIsLeftAloneAndTheNextIsFollowed() {
        BeliefWriter writer = new BeliefWriter(new Replica(settings(1, Method.NO_CAP, true)), BandUse.BOUND, null);
        for (double wild : new double[] {0x1p600, -0x1p600}) {
            assertThat(writer.follow(new double[] {wild}, 0.1)).isFalse();
        }
        writer.follow(new double[] {20}, 0.1);

        assertThat(writer.values()[0]).isBetween(19.9, 20.1);
    }
}
