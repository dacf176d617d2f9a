package io.meanmesh.agent;

import static io.meanmesh.agent.TestClock.MILLISECOND;
import static io.meanmesh.agent.TestMesh.HEARTBEAT;
import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.proto.Frames;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Clock;
import io.meanmesh.transport.Endpoint;
import io.meanmesh.transport.Link;
import io.meanmesh.transport.Neighbours;
import io.meanmesh.transport.links.NeighbourLinks;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.slf4j.helpers.NOPLogger;

/** The two ends of one edge, nodes 0 and 1. */
class NeighbourLinksTest {
    private TestClock clock;
    private TestNetwork network;
    private final Node[] nodes = new Node[2];

    /** It numbers its frames from 0 on each link, and checks that the other end's come so. */
    private final class Node implements Neighbours.Listener, Endpoint {
        final NeighbourLinks links;
        final List<String> events = new ArrayList<>();
        final int self;
        final long plan;
        boolean up;
        int sent;
        int received;

        Node(int self, long plan) {
            this.self = self;
            this.plan = plan;
            TestNetwork.Host host = network.boot(self);
            host.listen(this);
            links = new NeighbourLinks(host, host.clock(), () -> HEARTBEAT, NOPLogger.NOP_LOGGER);
            links.start(
                    TestMesh.signed(TestMesh.plan("live-tree", 2).setNumber(plan)),
                    TestMesh.neighbourhood(self, IntStream.of(1 - self)),
                    this);
            checkEvery(host.clock());
        }

        private void checkEvery(Clock own) {
            own.after(HEARTBEAT / Neighbours.CHECKS_PER_HEARTBEAT, () -> {
                links.check();
                checkEvery(own);
            });
        }

        void send() {
            links.send(1 - self, List.of(ByteBuffer.allocate(4).putInt(sent++).array()));
        }

        @Override
        public Wire.PeerHello hello() {
            return Wire.PeerHello.newBuilder()
                    .setVersion(Frames.VERSION)
                    .setNode(self)
                    .setPlan(plan)
                    .build();
        }

        @Override
        public void linkUp(int peer, Wire.PeerHello hello, boolean dialed) {
            up = true;
            received = 0;
            events.add(dialed ? "dialed" : "accepted");
        }

        @Override
        public void linkDown(int peer, String problem) {
            up = false;
            sent = 0;
            events.add(problem);
        }

        @Override
        public void received(int peer, byte[] frame) {
            assertThat(up).as("a frame comes only while its link is up").isTrue();
            if (frame.length > 0) {
                assertThat(ByteBuffer.wrap(frame).getInt())
                        .as("in order, and once")
                        .isEqualTo(received++);
            }
        }

        @Override
        public void planOffered(Wire.SignedPlan offered) {
            events.add("offered");
        }

        @Override
        public void received(Link link, byte[] frame) {
            try {
                if (!links.received(link, frame)) {
                    links.accept(link, Wire.ToPeer.parseFrom(frame).getPeerHello());
                }
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }

        @Override
        public void closed(Link link, String problem) {
            links.closed(link, problem);
        }
    }

    private void start(Random random, long maxDelay) {
        clock = new TestClock();
        network = new TestNetwork(clock, random, maxDelay);
        nodes[0] = new Node(0, 1);
        nodes[1] = new Node(1, 1);
    }

    private void connect() {
        start(new Random(1), MILLISECOND);
        nodes[0].links.connect(1);
        clock.run(10 * MILLISECOND);
    }

    @Test
    void linkComesUpOnceAndHeartbeatsKeepItUp() {
        connect();
        nodes[0].links.connect(1);
        nodes[1].links.connect(0);
        clock.run(100 * HEARTBEAT);

        assertThat(nodes[0].events).containsExactly("dialed");
        assertThat(nodes[1].events).containsExactly("accepted");
    }

    @Test
    void framesForAnExpectedLinkWaitForItAndOthersAreDropped() {
        start(new Random(1), MILLISECOND);
        nodes[1].links.send(0, List.of(new byte[] {9, 9, 9, 9}));
        nodes[0].links.expect(1);
        nodes[0].send();
        nodes[1].links.expect(0);
        nodes[1].send();
        nodes[1].send();
        clock.run(HEARTBEAT);

        assertThat(nodes[1].events).as("the higher number dials").containsExactly("dialed");
        assertThat(List.of(nodes[0].received, nodes[1].received)).containsExactly(2, 1);
    }

    @Test
    void expectedLinkThatNeverComesIsReportedOnce() {
        start(new Random(1), MILLISECOND);
        nodes[0].links.expect(1);
        clock.run(3 * HEARTBEAT);
        assertThat(nodes[0].events).containsExactly("it does not answer");

        clock.run(10 * HEARTBEAT);
        assertThat(nodes[0].events).hasSize(1);
    }

    @Test
    void linkFailsAfterTwoAndAHalfHeartbeatsOfSilenceAndWithinThree() {
        connect();
        network.kill(1, true);
        clock.run(HEARTBEAT * 5 / 2 - 10 * MILLISECOND);
        assertThat(nodes[0].up).isTrue();

        clock.run(HEARTBEAT / 4);
        assertThat(nodes[0].events).containsExactly("dialed", "it has fallen silent");
    }

    @Test
    void processThatDiesOnARunningMachineIsNoticedAtOnce() {
        connect();
        network.kill(1, false);
        clock.run(MILLISECOND);

        assertThat(nodes[0].events).containsExactly("dialed", "it was reset");
    }

    @Test
    void neighbourThatHasRestartedUnseenReplacesItsLinkAtOnce() {
        connect();
        network.kill(1, true);
        nodes[1] = new Node(1, 1);
        nodes[1].links.connect(0);
        clock.run(10 * MILLISECOND);

        assertThat(nodes[0].events).containsExactly("dialed", "it was reset", "accepted");
        assertThat(nodes[1].events).containsExactly("dialed");
    }

    @Test
    void secondLinkThatHasDiedWhileItWaitedDoesNotProlongTheSilence() {
        connect();
        network.setCut(0, 1, true);
        nodes[0].send();
        clock.run(10 * MILLISECOND);
        network.setCut(0, 1, false);
        network.kill(1, true);
        nodes[1] = new Node(1, 1);
        nodes[1].links.connect(0);
        clock.run(10 * MILLISECOND);
        network.kill(1, true);
        clock.run(3 * HEARTBEAT);

        assertThat(nodes[0].up).isFalse();
    }

    @Test
    void endsThatDialAtOnceAgreeOnOneLink() {
        for (int seed = 0; seed < 100; seed++) {
            start(new Random(seed * 7919L), 10 * MILLISECOND);
            nodes[0].links.connect(1);
            clock.run(seed * MILLISECOND / 10);
            nodes[1].links.connect(0);
            clock.run(HEARTBEAT / 2);

            assertBothHearEachOther(seed);
        }
    }

    @Test
    void lostNeighbourIsCalledAtMostOnceAHeartbeat() {
        start(new Random(1), MILLISECOND);
        network.kill(1, false);
        for (int step = 0; step <= 80; step++) {
            nodes[0].links.probe(1);
            clock.run(HEARTBEAT / 8);
        }

        assertThat(nodes[0].events).hasSize(10);
    }

    @Test
    void neighbourWithAnOlderPlanGetsTheNewerOneAndNoLink() {
        start(new Random(1), MILLISECOND);
        nodes[1] = new Node(1, 2);
        nodes[0].links.connect(1);
        clock.run(HEARTBEAT);

        assertThat(nodes[0].events).containsExactly("it has another plan", "offered");
        assertThat(nodes[1].events).isEmpty();
    }

    @Test
    void spareLinkIsRetiredOnlyAfterAHeartbeatAndItsLastFrameArrives() {
        connect();
        nodes[0].links.retire(1);
        clock.run(HEARTBEAT);
        assertThat(nodes[1].up).isTrue();

        nodes[0].send();
        nodes[0].links.retire(1);
        clock.run(10 * MILLISECOND);
        assertThat(nodes[1].received).isEqualTo(1);
        assertThat(nodes[1].up).isFalse();
    }

    @Test
    void framesKeepTheirOrderThroughAnyFaultsAndTheLinkIsBackWithinFourHeartbeats() {
        for (int seed = 0; seed < 1000; seed++) {
            Random random = new Random(seed * 7919L);
            long maxDelay = (1 + random.nextInt(100)) * MILLISECOND;
            start(random, maxDelay);
            for (int step = 0; step < 40; step++) {
                act(random);
                clock.run(random.nextLong(random.nextInt(4) == 0 ? HEARTBEAT : maxDelay));
            }
            network.setCut(0, 1, false);
            for (int step = 0; step < 4 * 8; step++) {
                nodes[0].links.probe(1);
                nodes[1].links.probe(0);
                clock.run(HEARTBEAT / 8);
            }

            assertBothHearEachOther(seed);
        }
    }

    private void act(Random random) {
        int self = random.nextInt(2);
        Node node = nodes[self];
        switch (random.nextInt(10)) {
            case 0 -> network.setCut(0, 1, random.nextInt(3) == 0);
            case 1 -> network.reset(0, 1);
            case 2 -> {
                network.kill(self, random.nextBoolean());
                nodes[self] = new Node(self, 1);
            }
            case 3 -> node.links.refuse(1 - self, new IOException("it is refused"));
            case 4, 5, 6 -> node.links.connect(1 - self);
            default -> {
                if (node.up) {
                    node.send();
                }
            }
        }
        assertThat(node.links.isUp(1 - self)).isEqualTo(node.up);
    }

    private void assertBothHearEachOther(int seed) {
        assertThat(nodes).as("seed %d", seed).allMatch(node -> node.up);
        nodes[0].send();
        nodes[1].send();
        clock.run(HEARTBEAT / 8);
        assertThat(List.of(nodes[0].received, nodes[1].received))
                .as("seed %d", seed)
                .containsExactly(nodes[1].sent, nodes[0].sent);
    }
}
