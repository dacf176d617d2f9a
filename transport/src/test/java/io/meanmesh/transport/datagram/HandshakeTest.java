package io.meanmesh.transport.datagram;

import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.transport.cipher.NetworkKey;
import io.meanmesh.transport.datagram.Entry.Stage;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Drives two {@link Peer}s' handshakes, hello by hello. */
class HandshakeTest {
    private static final NetworkKey KEY = TestNetwork.keys(1, 0).network();

    private final Pacing pacing = new Pacing(TestNetwork.traits(255, 1));
    private final Random random = new Random(4);
    private End a = new End();
    private End b = new End();
    private long now;

    private record Packet(Session session, Entry.Hello hello) {}

    /** One run of a process. */
    private final class End implements Peer.Events {
        final Session session = new Session(KEY, 1, random.nextLong());
        final Peer peer = new Peer(1, pacing, random, this);
        final List<String> events = new ArrayList<>();

        /** Null if it has nothing to say. */
        Packet speak() {
            Contents.Writer out = new Contents.Writer(100, null);
            return peer.writeHello(out, now)
                    ? new Packet(session, (Entry.Hello)
                            Contents.read(out.toBytes(), false).entries().get(0))
                    : null;
        }

        Packet hear(Packet packet) {
            if (packet != null) {
                peer.received(packet.session(), new Arrival(null, List.of(packet.hello()), 1, 0, 0), now);
            }
            return packet;
        }

        @Override
        public void up(int address) {
            events.add("up");
        }

        @Override
        public void down(int address, String problem) {
            events.add("down");
        }

        @Override
        public void delivered(int address, Lane lane, byte[] bytes, long age) {}
    }

    /** Both speak at once, until neither has more to say or a timer. The bits name the packets that are lost. */
    private List<Packet> settle(int lost) {
        List<Packet> all = new ArrayList<>();
        for (int round = 0; round < 100; round++) {
            Packet fromA = a.speak();
            Packet fromB = b.speak();
            for (Packet packet :
                    Stream.of(fromA, fromB).filter(Objects::nonNull).toList()) {
                if ((lost >> Math.min(31, all.size()) & 1) == 0) {
                    (packet.equals(fromA) ? b : a).hear(packet);
                }
                all.add(packet);
            }
            if (fromA == null && fromB == null) {
                long next = Math.min(a.peer.nextTick(), b.peer.nextTick());
                if (next == Alarm.NEVER) {
                    return all;
                }
                now = next;
                a.peer.tick(now);
                b.peer.tick(now);
            }
        }
        throw new AssertionError("the handshake never ends");
    }

    @Test
    void neitherEndIsUpBeforeItsChallengeHasComeBack() {
        a.peer.call(now, 0);
        assertThat(b.hear(a.speak()).hello().stage()).isEqualTo(Stage.CALL);
        assertThat(b.peer.trusted()).isNull();
        assertThat(a.hear(b.speak()).hello().stage()).isEqualTo(Stage.ANSWER);
        assertThat(a.events).isEmpty();
        assertThat(b.events).isEmpty();
        assertThat(b.hear(a.speak()).hello().stage()).isEqualTo(Stage.OPEN);
        assertThat(b.events).containsExactly("up");
        assertThat(a.hear(b.speak()).hello().stage()).isEqualTo(Stage.CONFIRM);
        assertThat(a.events).containsExactly("up");
        assertThat(settle(0)).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void linkComesUpOnceWhicheverStepsAreLost(boolean bothCall) {
        for (int lost = 0; lost < 1 << 8; lost++) {
            if (Integer.bitCount(lost) > 3) {
                continue;
            }
            a = new End();
            b = new End();
            a.peer.call(now, 0);
            if (bothCall) {
                b.peer.call(now, 0);
            }
            settle(lost);
            assertThat(List.of(a.events, b.events))
                    .as("losses %s", Integer.toBinaryString(lost))
                    .containsOnly(List.of("up"));
        }
    }

    @ParameterizedTest
    @CsvSource({"1, true", "2, true", "3, true", "4, true", "1, false", "2, false", "3, false", "4, false"})
    void endThatRestartsAfterAnyStepGetsANewLink(int steps, boolean caller) {
        a.peer.call(now, 0);
        for (int step = 0; step < steps; step++) {
            (step % 2 == 0 ? b : a).hear((step % 2 == 0 ? a : b).speak());
        }
        a = caller ? new End() : a;
        b = caller ? b : new End();
        (caller ? a : b).peer.call(now, 0);
        settle(0);
        assertThat(a.events).endsWith("up");
        assertThat(b.events).endsWith("up");
        assertThat(a.peer.trusted()).isSameAs(b.session);
        assertThat(b.peer.trusted()).isSameAs(a.session);
    }

    @Test
    void endThatHasDroppedTheLinkMakesTheOtherDropItToo() {
        a.peer.call(now, 0);
        settle(0);
        b.peer.drop("a test");
        b.peer.call(now, 0);
        settle(0);
        assertThat(List.of(a.events, b.events)).containsOnly(List.of("up", "down", "up"));
    }

    @Test
    void recordedHandshakeOpensNothingAfterARestart() {
        a.peer.call(now, 0);
        b.peer.call(now, 0);
        List<Packet> recording = settle(0);
        b = new End();
        for (Packet packet : recording) {
            b.hear(packet);
            b.speak();
        }
        assertThat(b.events).isEmpty();
        assertThat(b.peer.trusted()).isNull();
    }
}
