package io.meanmesh.transport.datagram;

import static io.meanmesh.transport.datagram.TestNetwork.SECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.protobuf.ByteString;
import io.meanmesh.transport.Radio;
import io.meanmesh.transport.cipher.NodeKeys;
import io.meanmesh.transport.datagram.TestNetwork.Delivered;
import io.meanmesh.transport.datagram.TestNetwork.Node;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StationTest {
    private final TestNetwork network = new TestNetwork(1);

    /** What one end has sent and got while its link has been up once. */
    private static final class Conversation {
        // Frames and messages, and then bulk.
        final List<List<ByteString>> sent = List.of(new ArrayList<>(), new ArrayList<>());
        final List<List<ByteString>> got = List.of(new ArrayList<>(), new ArrayList<>());

        boolean hasOnlyTheStartOf(Conversation other) {
            return IntStream.range(0, 2)
                    .allMatch(lane -> Collections.indexOfSubList(other.sent.get(lane), got.get(lane)) == 0);
        }
    }

    /** One end of a link, through all its restarts. */
    private static final class Talker implements Station.User {
        final List<Conversation> all = new ArrayList<>();
        final TestNetwork network;
        final int peer;
        Node node;

        Talker(TestNetwork network, Node first, int peer) {
            this.network = network;
            this.peer = peer;
            run(first);
        }

        void run(Node process) {
            node = process;
            node.station.add(this);
        }

        Conversation last() {
            return all.get(all.size() - 1);
        }

        void say() {
            if (!node.links.contains(peer)) {
                return;
            }
            Random random = network.random;
            Lane lane = Lane.values()[random.nextInt(3)];
            byte[] bytes = network.noise(8 + random.nextInt(random.nextInt(5) == 0 ? 600 : 12));
            // Half of them deflate.
            bytes = random.nextBoolean() ? bytes : Arrays.copyOf(bytes, 2 * bytes.length);
            last().sent.get(lane == Lane.BULK ? 1 : 0).add(ByteString.copyFrom(bytes));
            switch (lane) {
                case FRAMES -> node.station.sendFrames(peer, List.of(bytes), random.nextBoolean());
                case MESSAGES -> node.station.sendMessage(peer, bytes);
                case BULK -> node.station.sendBulk(List.of(peer), bytes);
            }
        }

        @Override
        public void linkUp(int address) {
            all.add(new Conversation());
            node.station.setWatched(this, address, true);
        }

        @Override
        public void linkDown(int address, String problem) {}

        @Override
        public void frame(int address, byte[] frame) {
            last().got.get(0).add(ByteString.copyFrom(frame));
        }

        @Override
        public void message(int address, byte[] message, long age) {
            frame(address, message);
        }

        @Override
        public void bulk(int address, byte[] message) {
            last().got.get(1).add(ByteString.copyFrom(message));
        }

        void checkAgainst(Talker other) {
            List<Conversation> unmatched = new ArrayList<>(other.all);
            for (Conversation own : all) {
                if (own.got.stream().anyMatch(lane -> !lane.isEmpty())) {
                    List<Conversation> matches =
                            unmatched.stream().filter(own::hasOnlyTheStartOf).toList();
                    assertThat(matches)
                            .as("senders of all that came on one link")
                            .hasSize(1);
                    unmatched.removeAll(matches);
                }
            }
            assertThat(last().got).as("what came on the link that has lasted").isEqualTo(other.last().sent);
        }
    }

    @Test
    void everythingArrivesInOrderAndOnceOrTheLinkGoesDown() {
        TestNetwork.forSeeds(20, this::talkThroughFaults);
    }

    private void talkThroughFaults(TestNetwork faulty) {
        Random random = faulty.random;
        faulty.traits = TestNetwork.traits(random.nextBoolean() ? 255 : 96, 1);
        faulty.loss = 0.4 * random.nextDouble();
        faulty.repeats = 0.3 * random.nextDouble();
        faulty.delays = 0.3 * random.nextDouble();
        int far = random.nextBoolean() ? 2 : NodeKeys.MAX_ADDRESS;
        List<Talker> ends = List.of(new Talker(faulty, faulty.boot(1), far), new Talker(faulty, faulty.boot(far), 1));
        for (int step = 0; step < 200; step++) {
            Talker end = ends.get(random.nextInt(2));
            switch (random.nextInt(80)) {
                case 0, 1 -> end.run(end.node.restart());
                case 2 -> {
                    faulty.reaches = (from, to) -> to != end.peer;
                    faulty.clock.run(random.nextLong(faulty.heartbeat()));
                    faulty.reaches = (from, to) -> true;
                }
                default -> end.say();
            }
            faulty.clock.run(random.nextLong(random.nextBoolean() ? SECOND / 10 : 10 * SECOND));
        }
        faulty.loss = 0;
        faulty.clock.run(3 * faulty.heartbeat());
        faulty.awaitLink(ends.get(0).node, ends.get(1).node);
        ends.forEach(Talker::say);
        faulty.clock.run(3 * faulty.heartbeat());
        ends.get(0).checkAgainst(ends.get(1));
        ends.get(1).checkAgainst(ends.get(0));
    }

    @Test
    void linkOutlastsThreePacketsInTenLost() {
        Node a = network.boot(1);
        Node b = network.boot(2);
        network.loss = 0.3;
        network.awaitLink(a, b);
        a.station.setWatched(a, 2, true);
        b.station.setWatched(b, 1, true);
        for (int i = 0; i < 300; i++) {
            a.station.sendFrames(2, List.of(new byte[] {(byte) (i % 100)}), true);
            network.clock.run(30 * SECOND);
        }
        network.await("all frames", () -> b.delivered.size() == 300);
        assertThat(a.failures).isEmpty();
        assertThat(b.failures).isEmpty();
        assertThat(b.station.delivery(1)).isBetween(0.55, 0.85);
    }

    @Test
    void correctionOvertakesTheFragmentsOfBulk() {
        Node a = network.boot(1);
        Node b = network.boot(2);
        network.awaitLink(a, b);
        byte[] bulk = network.noise(5000);
        a.station.sendBulk(List.of(2), bulk);
        int before = network.sent.size();
        network.await("some fragments", () -> network.sent.size() > before + 4);
        a.station.sendFrames(2, List.of(new byte[] {42}), false);

        network.await("all bulk to be acknowledged", () -> !a.station.hasBulk(2));
        assertThat(b.delivered).extracting(Delivered::bytes).containsExactly(new byte[] {42}, bulk);
    }

    @Test
    void messageIsToldItsAgeEvenAfterRetries() {
        Node a = network.boot(1);
        Node b = network.boot(2);
        network.awaitLink(a, b);
        network.loss = 1;
        long queuedAt = network.clock.nanos();
        a.station.sendMessage(2, network.noise(500));
        network.clock.run(5 * SECOND);
        network.loss = 0;
        network.await("the message", () -> !b.delivered.isEmpty());
        Delivered message = b.delivered.get(0);
        assertThat(message.age()).isCloseTo(message.at() - queuedAt, within(SECOND / 1000));
    }

    @Test
    void onePacketServesSeveralNeighbours() {
        Node hub = network.boot(1);
        List<Node> others = List.of(network.boot(2), network.boot(3), network.boot(4));
        others.forEach(other -> network.awaitLink(hub, other));
        network.clock.run(60 * SECOND);
        network.sent.clear();

        byte[] average = network.noise(100);
        others.forEach(other -> hub.station.sendFrames(other.address, List.of(average), false));
        network.await("the frames", () -> others.stream().noneMatch(other -> other.delivered.isEmpty()));

        assertThat(others)
                .allSatisfy(other ->
                        assertThat(other.delivered).extracting(Delivered::bytes).containsExactly(average));
        assertThat(network.sent)
                .filteredOn(sent -> sent.purpose() == Radio.Purpose.FRAMES)
                .singleElement()
                .satisfies(sent -> assertThat(sent.packet().length).isLessThan(2 * average.length));
    }

    @Test
    void oneWayLinkNeverComesUpUntilItWorksBothWays() {
        network.reaches = (from, to) -> from == 1;
        Node a = network.boot(1);
        Node b = network.boot(2);
        assertThat(network.clock.runUntil(() -> !a.links.isEmpty() || !b.links.isEmpty(), 20 * network.heartbeat()))
                .isFalse();
        network.reaches = (from, to) -> true;
        network.awaitLink(a, b);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void watchedLinkThatFallsSilentFailsAtBothEndsWithinTwoAndAHalfHeartbeats(boolean oneWay) {
        Node a = network.boot(1);
        Node b = network.boot(2);
        network.awaitLink(a, b);
        a.station.setWatched(a, 2, true);
        b.station.setWatched(b, 1, true);
        network.clock.run(10 * network.heartbeat());
        assertThat(a.failures).as("while it is only idle").isEmpty();

        network.reaches = (from, to) -> oneWay && from == 1;
        network.clock.run(5 * network.heartbeat() / 2 + SECOND);
        assertThat(a.links).isEmpty();
        assertThat(b.links).isEmpty();
    }

    /** A brief packet has only eight bits of its counter. */
    @Test
    void neighbourThatHasMissedHundredsOfPacketsCatchesUp() {
        Node a = network.boot(1);
        Node b = network.boot(2);
        Node c = network.boot(3);
        network.awaitLink(a, b);
        network.awaitLink(a, c);
        network.clock.run(60 * SECOND);
        network.reaches = (from, to) -> to != 2;
        for (int i = 0; i < 300; i++) {
            a.station.sendMessage(3, new byte[1]);
            network.await("a message", () -> !c.delivered.isEmpty());
            c.delivered.clear();
        }
        network.reaches = (from, to) -> true;
        a.station.sendMessage(2, new byte[1]);
        network.await("the message", () -> !b.delivered.isEmpty());
        assertThat(b.failures).isEmpty();
    }

    @Test
    void stationThatAlwaysHasMoreToSendKeepsToItsDutyCycleAndWidensItsBands() {
        network.traits = TestNetwork.traits(255, 0.01);
        Node a = network.boot(1);
        network.boot(2);
        int widening = 0;
        for (int step = 0; step < 3 * 360; step++) {
            a = step % 400 == 399 ? a.restart() : a;
            a.station.sendFrames(2, List.of(network.noise(150)), false);
            network.clock.run(10 * SECOND);
            widening = Math.max(widening, a.station.pressure());
        }
        List<long[]> log = network.sent.stream()
                .filter(sent -> sent.from() == 1)
                .map(sent -> new long[] {sent.at(), network.traits.airtime(sent.packet().length)})
                .toList();
        assertThat(DutyCycleTest.fullestHour(log)).isBetween(25 * SECOND, 36 * SECOND);
        assertThat(widening).isPositive();
    }
}
