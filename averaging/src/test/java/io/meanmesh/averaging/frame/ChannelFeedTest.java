package io.meanmesh.averaging.frame;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.meanmesh.averaging.belief.BandUse;
import io.meanmesh.averaging.belief.BeliefSettings;
import io.meanmesh.averaging.belief.BeliefWriter;
import io.meanmesh.averaging.belief.Replica;
import io.meanmesh.averaging.codec.Codecs;
import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.live.Trend;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.schedule.Schedules;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Test;

class ChannelFeedTest {
    private static final int LIMIT = 100;

    private static BeliefSettings settings(int length, long cap) {
        return new BeliefSettings(
                length,
                new Method(Codecs.TRELLIS, Schedules.RANDOM, true, true, cap, 1),
                Trend.FOLLOWING,
                cap == Method.NO_CAP);
    }

    private static ChannelFeed feed(BeliefSettings settings) {
        return new ChannelFeed(settings, LIMIT, new Replica(settings));
    }

    /** The sending end of a link, with a belief about a random walk in each slot. */
    private static final class Sender {
        final List<BeliefWriter> writers = new ArrayList<>();
        final List<byte[]> frames = new ArrayList<>();
        final List<byte[]> ownFrames = new ArrayList<>();
        private final BeliefSettings settings;
        private final ChannelFeed feed;
        private final Random random;
        private final double[] walks = new double[LIMIT + 1];
        private long block;

        Sender(BeliefSettings settings, Random random) {
            this.settings = settings;
            this.random = random;
            feed = feed(settings);
            addWriter();
        }

        private void addWriter() {
            writers.add(new BeliefWriter(new Replica(settings), BandUse.RMS, null));
            writers.get(writers.size() - 1).replica().advance(block);
        }

        void open(List<Integer> channels) {
            frames.add(feed.open(channels));
            channels.forEach(channel -> addWriter());
        }

        void advance(long next) {
            block = next;
            feed.advance(block);
            writers.forEach(writer -> writer.replica().advance(block));
        }

        void follow(int slot, double band) {
            double[] signal = random.doubles(settings.length())
                    .map(step -> walks[slot] += step - 0.5)
                    .toArray();
            writers.get(slot).follow(signal, band);
            Replica replica = writers.get(slot).replica();
            replica.unsent().forEach(frame -> feed.write(slot, frame, Integer.MAX_VALUE, frames));
            ownFrames.addAll(replica.unsent());
            replica.markSent();
        }
    }

    @Property(tries = 60, seed = "1", shrinking = ShrinkingMode.OFF)
    void receiverHoldsEachBeliefHoweverLateOrEarlyTheFramesCome(@ForAll long seed) {
        Random random = new Random(seed);
        long cap = random.nextBoolean() ? Method.NO_CAP : 32 + random.nextInt(40);
        BeliefSettings settings = settings(List.of(1, 1, 3, 40).get(random.nextInt(4)), cap);
        List<Integer> channels =
                new ArrayList<>(IntStream.range(0, LIMIT).boxed().toList());
        Collections.shuffle(channels, random);
        Sender sender = new Sender(settings, random);
        List<Long> blocks = new ArrayList<>();
        List<List<double[]>> written = new ArrayList<>();
        for (long block = 0;
                blocks.size() < 12;
                block += List.of(1, 1, 40, 3000).get(random.nextInt(4))) {
            sender.advance(block);
            int open = sender.writers.size() - 1;
            if (random.nextInt(3) == 0) {
                sender.open(channels.subList(open, open + 1 + random.nextInt(8)));
            }
            random.ints(6, 0, sender.writers.size()).forEach(slot -> sender.follow(slot, 0.01));
            blocks.add(block);
            written.add(sender.writers.stream().map(BeliefWriter::values).toList());
        }

        ChannelFeed early = feed(settings);
        sender.frames.forEach(early::receive);
        for (int step = 0; step < blocks.size(); step++) {
            early.advance(blocks.get(step));
            assertThat(early.beliefs().stream()
                            .map(Replica::values)
                            .limit(written.get(step).size()))
                    .containsExactlyElementsOf(written.get(step));
        }
        ChannelFeed late = feed(settings);
        late.advance(blocks.get(blocks.size() - 1));
        sender.frames.forEach(late::receive);
        assertThat(late.beliefs().stream().map(Replica::values))
                .containsExactlyElementsOf(written.get(written.size() - 1));
        assertThat(late.channels()).isEqualTo(channels.subList(0, sender.writers.size() - 1));
        assertThat(late.beliefs().stream().flatMap(belief -> belief.unsent().stream()))
                .as("a relay passes on what the writers wrote")
                .containsExactlyInAnyOrderElementsOf(sender.ownFrames);
        assertThat(sender.frames)
                .filteredOn(frame -> FrameKind.of(frame) == FrameKind.CORRECTION)
                .allMatch(frame -> 8L * frame.length <= cap);
    }

    private static Sender walks(int channels) {
        Sender sender = new Sender(settings(1, Method.NO_CAP), new Random(1));
        if (channels > 0) {
            sender.open(IntStream.range(0, channels).boxed().toList());
        }
        for (int block = 0; block < 3000; block++) {
            sender.advance(block);
            IntStream.rangeClosed(0, channels).forEach(slot -> sender.follow(slot, 1));
        }
        return sender;
    }

    private static int bytes(List<byte[]> frames) {
        return frames.stream().mapToInt(frame -> frame.length).sum();
    }

    @Test
    void mainBeliefAloneSendsItsOwnFrames() {
        Sender sender = walks(0);

        assertThat(sender.frames).hasSizeGreaterThan(100).containsExactlyElementsOf(sender.ownFrames);
    }

    @Test
    void namingItsChannelHardlyLengthensACorrection() {
        Sender sender = walks(40);

        assertThat(bytes(sender.frames)).isLessThan(bytes(sender.ownFrames) * 11 / 10);
    }

    @Test
    void channelThatIsOpenOrBeyondTheLimitIsRefused() {
        BeliefSettings settings = settings(1, Method.NO_CAP);
        byte[] open = feed(settings).open(List.of(0, LIMIT - 1));
        ChannelFeed small = new ChannelFeed(settings, LIMIT - 1, new Replica(settings));
        ChannelFeed told = feed(settings);
        told.receive(feed(settings).open(List.of(LIMIT - 1, 0)));

        assertThatThrownBy(() -> small.receive(open)).isInstanceOf(MalformedCodeException.class);
        assertThatThrownBy(() -> told.receive(open)).isInstanceOf(MalformedCodeException.class);
    }

    @Test
    void correctionsThatAreNotPassedOnTakeBoundedMemoryOverAllChannels() {
        BeliefSettings settings = settings(1, Method.NO_CAP);
        Sender sender = new Sender(settings, new Random(1));
        sender.open(IntStream.range(0, LIMIT).boxed().toList());
        for (int round = 0; round < 1000; round++) {
            IntStream.rangeClosed(0, LIMIT).forEach(slot -> sender.follow(slot, 1e-3));
        }
        ChannelFeed receiver = feed(settings);

        assertThatThrownBy(() -> sender.frames.forEach(receiver::receive)).hasMessageContaining("faster");
    }
}
