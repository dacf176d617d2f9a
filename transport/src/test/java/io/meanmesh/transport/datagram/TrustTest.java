package io.meanmesh.transport.datagram;

import static io.meanmesh.transport.datagram.TestNetwork.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import io.meanmesh.transport.Radio;
import io.meanmesh.transport.TestDisk;
import io.meanmesh.transport.cipher.NetworkKey;
import io.meanmesh.transport.cipher.NodeKeys;
import io.meanmesh.transport.datagram.TestNetwork.Delivered;
import io.meanmesh.transport.datagram.TestNetwork.Node;
import io.meanmesh.transport.datagram.TestNetwork.Sent;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Strangers, other clusters, revoked nodes, replays and damaged packets change nothing. */
class TrustTest {
    private final TestNetwork network = new TestNetwork(2);
    private Node a = network.boot(1);
    private Node b = network.boot(2);

    /** Between the packets that are played. */
    private long pause = SECOND;

    enum Event {
        NOTHING,
        ONE_RESTARTS,
        ONE_IS_RESTORED,
        BOTH_RESTART
    }

    /** Both ends send on all lanes, and get just that. */
    private void talk() {
        network.awaitLink(a, b);
        byte[] bytes = network.noise(20);
        for (Node node : List.of(a, b)) {
            node.station.sendFrames(3 - node.address, List.of(bytes), false);
            node.station.sendMessage(3 - node.address, bytes);
            node.station.sendBulk(List.of(3 - node.address), bytes);
        }
        network.await("all to arrive", () -> a.delivered.size() >= 3 && b.delivered.size() >= 3);
        for (Node node : List.of(a, b)) {
            assertThat(node.delivered).extracting(Delivered::bytes).containsExactly(bytes, bytes, bytes);
            node.delivered.clear();
        }
    }

    private void restart(boolean first, boolean second) {
        a = first ? a.restart() : a;
        b = second ? b.restart() : b;
        network.await("new links", () -> a.links.contains(2) && b.links.contains(1));
        network.clock.run(60 * SECOND);
    }

    /** Records several runs of both processes, and then lets the event happen. */
    private List<byte[]> recordUntil(Event event) {
        talk();
        TestDisk copy = b.disk.copy();
        for (int run = 0; run < 4; run++) {
            restart(run % 2 == 0, run % 2 == 1);
            talk();
        }
        network.clock.run(60 * SECOND);
        List<byte[]> recording = network.sent.stream().map(Sent::packet).toList();
        a = event == Event.BOTH_RESTART ? a.restart() : a;
        b = event == Event.NOTHING
                ? b
                : event == Event.ONE_IS_RESTORED ? network.boot(b.setup.keys(), copy, false) : b.restart();
        a.failures.clear();
        b.failures.clear();
        network.sent.clear();
        return recording;
    }

    /** From now on both nodes hear these in turn. */
    private void play(List<byte[]> packets, int next) {
        network.inject(packets.get(next % packets.size()));
        network.clock.after(pause, () -> play(packets, next + 1));
    }

    private double airtimeShare(long nanos) {
        return network.sent.stream()
                        .mapToDouble(sent -> network.traits.airtime(sent.packet().length))
                        .sum()
                / nanos;
    }

    @ParameterizedTest
    @EnumSource
    void replaysOfEverythingDeliverNothingAndBreakNoLink(Event event) {
        play(recordUntil(event), 0);
        network.clock.run(network.heartbeat() / 2);
        assertThat(a.delivered).isEmpty();
        assertThat(b.delivered).isEmpty();
        assertThat(a.links).as("a restarted node gets its link all the same").containsExactly(2);

        talk();
        assertThat(a.failures).hasSize(event == Event.ONE_RESTARTS || event == Event.ONE_IS_RESTORED ? 1 : 0);
        assertThat(b.failures).isEmpty();
        assertThat(airtimeShare(network.heartbeat() / 2)).as("of both together").isLessThan(0.01);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void replaysThatHaveGoneOnForLongDoNotKeepARestartedNodeOut(boolean both) {
        pause = SECOND / 5;
        // Only full packets can be opened by a node that does not know their session.
        play(
                recordUntil(Event.NOTHING).stream()
                        .filter(packet -> packet[0] % 2 != 0)
                        .toList(),
                0);
        network.clock.run(network.heartbeat() / 2);
        a = both ? a.restart() : a;
        b = b.restart();
        // The replays reach them first.
        network.loss = 1;
        network.clock.run(200 * SECOND);
        network.loss = 0;
        network.clock.run(network.heartbeat() / 2);
        assertThat(b.links).containsExactly(1);
        talk();
    }

    /** It takes no key to claim a newer one. */
    @Test
    void forgedHeadersDoNotKeepARestartedNodeOut() {
        talk();
        int own = a.setup.keys().network().network();
        play(List.of(new Header.Full(2, own, 1, 0, 0).toBytes()), 0);
        network.clock.run(network.heartbeat() / 2);
        b = b.restart();
        network.clock.run(60 * SECOND);
        assertThat(b.links).containsExactly(1);
    }

    @Test
    void recordingOfANodeThatIsGoneOpensNoLink() {
        List<byte[]> recording = recordUntil(Event.BOTH_RESTART);
        b.stop();
        play(recording, 0);
        assertThat(network.clock.runUntil(() -> !a.links.isEmpty(), network.heartbeat()))
                .isFalse();
        assertThat(airtimeShare(network.heartbeat())).isLessThan(0.005);
    }

    /** Among them are headers that claim a newer key, which no one can check. */
    @ParameterizedTest
    @EnumSource(names = {"NOTHING", "ONE_RESTARTS"})
    void damagedPacketsAndNoiseChangeNothing(Event event) {
        List<byte[]> packets = new ArrayList<>();
        for (byte[] packet : recordUntil(event)) {
            for (int at = 0; at < packet.length; at++) {
                byte[] flipped = packet.clone();
                flipped[at] ^= (byte) (1 << network.random.nextInt(8));
                packets.addAll(List.of(flipped, Arrays.copyOf(packet, at), network.noise(at)));
            }
        }
        Collections.shuffle(packets, network.random);
        packets.forEach(network::inject);
        play(packets, 0);
        network.clock.run(network.heartbeat() / 2);
        assertThat(b.links).containsExactly(1);

        talk();
        assertThat(a.failures).hasSize(event == Event.ONE_RESTARTS ? 1 : 0);
        assertThat(b.failures).isEmpty();
        assertThat(airtimeShare(network.heartbeat() / 2)).isLessThan(0.01);
    }

    /** It has the same addresses, and even the same byte for its network. */
    @Test
    void anotherClusterOnTheChannelIsNeverAnswered() {
        NetworkKey foreign = Stream.generate(() -> new NetworkKey(0, ByteString.copyFrom(network.noise(16))))
                .filter(key -> key.network() == a.setup.keys().network().network())
                .findFirst()
                .orElseThrow();
        TestNetwork other = new TestNetwork(3);
        IntStream.rangeClosed(1, 3)
                .forEach(address -> other.boot(
                        new NodeKeys(address, foreign.bytes(), foreign, ByteString.EMPTY), new TestDisk(), false));
        other.clock.run(network.heartbeat());

        TestNetwork undisturbed = new TestNetwork(2);
        undisturbed.boot(1);
        undisturbed.boot(2);
        undisturbed.clock.run(network.heartbeat());

        play(other.sent.stream().map(Sent::packet).toList(), 0);
        network.clock.run(network.heartbeat());
        assertThat(network.sent).usingRecursiveComparison().isEqualTo(undisturbed.sent);
    }

    @Test
    void noKeystreamIsUsedTwiceAndNoPlaintextIsOnTheAir() {
        byte[] secret = "21.5 degrees".getBytes(StandardCharsets.UTF_8);
        TestDisk copy = a.disk.copy();
        for (int run = 0; run < 3; run++) {
            a = network.boot(a.setup.keys(), copy.copy(), false);
            network.awaitLink(a, b);
            // Past the eight bits of the counter that are sent.
            for (int i = 0; i < 300; i++) {
                a.station.sendFrames(2, List.of(secret), false);
                network.await("a frame", () -> !b.delivered.isEmpty());
                b.delivered.clear();
            }
        }
        // The same bytes end each of these packets' contents, so only their keystreams make them differ.
        assertThat(network.sent.stream()
                        .filter(sent -> sent.purpose() == Radio.Purpose.FRAMES)
                        .map(Sent::packet)
                        .map(packet -> HexFormat.of().formatHex(packet, packet.length - 20, packet.length - 8)))
                .hasSizeGreaterThan(800)
                .doesNotHaveDuplicates();
        assertThat(network.sent)
                .noneMatch(sent -> new String(sent.packet(), StandardCharsets.ISO_8859_1).contains("degrees"));
    }

    /** Node 3 is revoked. The coordinator answers a node that has the new key, and so can reach it. */
    private void serveKeys(Node node) {
        node.station.add(new Station.User() {
            @Override
            public void linkUp(int address) {}

            @Override
            public void linkDown(int address, String problem) {}

            @Override
            public void keyWanted(int address) {
                node.timers.after(
                        SECOND,
                        () -> node.station.takeKey(
                                address,
                                address == 3
                                        ? ByteString.EMPTY
                                        : TestNetwork.keys(address, 1).wrap()));
            }
        });
    }

    @Test
    void newKeyReachesAllButTheRevokedNodeAndSurvivesARestart() {
        // Node 4 hears only node 2.
        network.reaches = (from, to) -> (from != 4 && to != 4) || from == 2 || to == 2;
        Node revoked = network.boot(3);
        Node far = network.boot(4);
        network.await("all links", () -> revoked.links.size() == 2 && far.links.size() == 1);
        List.of(a, b).forEach(this::serveKeys);

        a.station.takeKey(1, TestNetwork.keys(1, 1).wrap());
        network.await("new links", () -> !far.failures.isEmpty() && b.links.equals(Set.of(1, 4)));
        revoked.station.sendMessage(1, new byte[1]);
        revoked.station.sendMessage(2, new byte[1]);
        network.clock.run(2 * network.heartbeat());
        assertThat(revoked.links).isEmpty();
        assertThat(revoked.delivered).isEmpty();
        talk();

        // No one serves keys any more.
        restart(true, true);
        Node again = revoked.restart();
        network.clock.run(2 * network.heartbeat());
        assertThat(again.links).isEmpty();
        assertThat(b.links).containsExactly(1, 4);
    }

    @Test
    void nodeThatIsRestoredFromBeforeARevocationGetsTheKeyAgain() {
        TestDisk copy = b.disk.copy();
        serveKeys(a);
        talk();
        a.station.takeKey(1, TestNetwork.keys(1, 1).wrap());
        network.await("the new key", () -> !b.failures.isEmpty());
        talk();

        b = network.boot(b.setup.keys(), copy, false);
        talk();
    }

    @Test
    void olderKeyNeverReplacesANewer() {
        a.station.takeKey(1, TestNetwork.keys(1, 2).wrap());
        b.station.takeKey(2, TestNetwork.keys(2, 2).wrap());
        talk();
        for (int generation = 0; generation <= 2; generation++) {
            network.inject(new Header.Handout(1, TestNetwork.keys(1, generation).wrap()).toBytes());
        }
        talk();
        assertThat(a.failures).isEmpty();
    }

    @Test
    void revokedNodeThatForgesOthersPacketsBreaksNoLinkAndTakesLittleAirtime() {
        serveKeys(a);
        a.station.takeKey(1, TestNetwork.keys(1, 1).wrap());
        talk();
        NetworkKey old = TestNetwork.keys(3, 0).network();
        List<byte[]> forged = new ArrayList<>();
        for (int address = 1; address <= 400; address++) {
            Contents.Writer call = new Contents.Writer(100, new Beacon(0, true, 0));
            call.add(new Entry.Hello(1, Entry.Stage.CALL, address, 0));
            forged.add(new Session(old, address, address).seal(call.toBytes(), true));
        }
        network.sent.clear();
        play(forged, 0);
        network.clock.run(network.heartbeat());
        talk();
        assertThat(a.links).containsExactly(2);
        assertThat(a.failures).isEmpty();
        assertThat(airtimeShare(network.heartbeat())).isLessThan(0.01);
    }
}
