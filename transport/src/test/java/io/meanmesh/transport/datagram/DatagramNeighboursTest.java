package io.meanmesh.transport.datagram;

import static io.meanmesh.transport.datagram.PlanNode.plan;
import static io.meanmesh.transport.datagram.TestNetwork.SECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.meanmesh.averaging.frame.FrameKind;
import io.meanmesh.proto.message.SharedPlan;
import io.meanmesh.proto.wire.Wire;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DatagramNeighboursTest {
    private static final Exception MALFORMED = new IllegalArgumentException("a test");

    private TestNetwork network = new TestNetwork(5);
    private PlanNode a = new PlanNode(network.boot(1));
    private PlanNode b = new PlanNode(network.boot(2));

    private static byte[] frame(int value) {
        return FrameKind.AUDIT.frame(ByteBuffer.allocate(4).putInt(value).array());
    }

    private void startBoth() {
        a.start(plan(1));
        b.start(plan(1));
        awaitBoth();
    }

    private void awaitBoth() {
        network.await("both to be up", () -> a.up.containsKey(1) && b.up.containsKey(0));
    }

    private void assertFramesCross() {
        a.neighbours.send(1, List.of(frame(-1)));
        b.neighbours.send(0, List.of(frame(-2)));
        network.clock.run(60 * SECOND);
        assertThat(b.frames.get(0)).containsExactly(frame(-1));
        assertThat(a.frames.get(1)).containsExactly(frame(-2));
    }

    @Test
    void neighboursLearnEachOthersNumbers() {
        startBoth();
        assertThat(a.neighbours.all()).containsExactly(1);
        assertThat(b.neighbours.all()).containsExactly(0);
        assertFramesCross();
    }

    @Test
    void askWaitsForThePlanAndItsTimeIsCorrectedForTheWait() {
        a.start(plan(1));
        network.clock.run(200 * SECOND);
        assertThat(a.up).isEmpty();
        b.start(plan(1));
        assertThat(b.up.get(0).getPosition().getMicros()).isCloseTo(200_000_000, within(1000L));
        awaitBoth();
        assertFramesCross();
    }

    @Test
    void controlMessageKeepsItsPlaceAmongFramesAndHasTheTimeOfItsArrival() throws IOException {
        startBoth();
        Wire.MeshMessage time = Wire.MeshMessage.newBuilder()
                .setPosition(a.hello().getPosition())
                .build();
        a.neighbours.send(1, List.of(frame(1), FrameKind.CONTROL.frame(time.toByteArray()), frame(2)));
        network.await("the frames", () -> b.frames.get(0).size() == 3);
        byte[] control = b.frames.get(0).get(1);
        assertThat(Wire.MeshMessage.parser()
                        .parseFrom(control, 1, control.length - 1)
                        .getPosition()
                        .getMicros())
                .isCloseTo(network.clock.nanos() / 1000, within(1000L));
    }

    @Test
    void framesOfTheOldPlanNeverReachTheNewAndNoFailureIsReported() {
        startBoth();
        a.start(plan(2));
        b.neighbours.send(0, List.of(frame(1)));
        network.clock.run(10 * SECOND);
        b.neighbours.send(0, List.of(frame(2)));
        b.start(plan(2));
        awaitBoth();
        assertFramesCross();
        assertThat(b.problems).isEmpty();
    }

    @Test
    void answerToAnEarlierAskLetsNoOldFrameIn() {
        a.start(plan(1));
        network.clock.run(60 * SECOND);
        b.start(plan(1));
        b.neighbours.send(0, List.of(frame(1)));
        a.start(plan(1));
        network.clock.run(60 * SECOND);
        assertFramesCross();
    }

    @Test
    void planThatTheCoordinatorDoesNotBringIsPassedOn() {
        startBoth();
        a.start(plan(2));
        network.await("the plan", () -> !b.offered.isEmpty());
        // It comes before the neighbour is put down, which would call a ballot under the old plan.
        assertThat(b.problems).isEmpty();
        assertThat(b.offered).containsExactly(plan(2).signed());
        assertThat(a.offered).isEmpty();
        b.start(SharedPlan.fromWire(b.offered.get(0)));
        awaitBoth();
    }

    @Test
    void nodeThatStopsIsPutDown() {
        startBoth();
        a.stop();
        // The same end may be on its way here, so it is given an eighth of a heartbeat.
        network.clock.run(260 * SECOND);
        assertThat(b.problems).containsExactly("it has closed the link");
    }

    @ParameterizedTest
    @ValueSource(ints = {-1, 0, 2, 4})
    void neighbourWithANumberThatIsNotFreeInThePlanIsRefused(int number) {
        b.number = number;
        a.start(plan(1, 2));
        b.start(plan(1, 2));
        assertThat(network.clock.runUntil(() -> !a.up.isEmpty(), 3 * network.heartbeat()))
                .isFalse();
    }

    @Test
    void askThatCrossesTheEndOfTheOldPlanIsStillAnswered() {
        startBoth();
        a.start(plan(2));
        b.stop();
        network.clock.run(60 * SECOND);
        b.start(plan(2));
        awaitBoth();
        assertFramesCross();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void refusedNeighbourIsAskedAgain(boolean bothRefuse) {
        startBoth();
        a.neighbours.refuse(1, MALFORMED);
        if (bothRefuse) {
            b.neighbours.refuse(0, MALFORMED);
        }
        network.await("both to be down", () -> a.up.isEmpty() && b.up.isEmpty());
        awaitBoth();
        assertFramesCross();
    }

    /** A node numbers its frames from 0 each time that its neighbour comes up. */
    @Test
    void nodesThatEndOnOnePlanAreBothUpAndHaveMissedNoFrame() {
        TestNetwork.forSeeds(40, seeded -> {
            network = seeded;
            network.loss = 0.2;
            a = new PlanNode(network.boot(1));
            b = new PlanNode(network.boot(2));
            startBoth();
            Map<List<byte[]>, Integer> counts = new IdentityHashMap<>();
            int latest = 1;
            for (int step = 0; step < 12; step++) {
                PlanNode node = network.random.nextBoolean() ? a : b;
                switch (network.random.nextInt(5)) {
                    case 0 -> node.stop();
                    case 1 -> node.start(plan(latest));
                    case 2 -> node.start(plan(++latest));
                    case 3 -> node.neighbours.refuse(1 - node.number, MALFORMED);
                    default -> {}
                }
                sendAndCheck(counts);
                network.clock.run(network.random.nextLong(network.random.nextInt(8) == 0 ? 200 * SECOND : SECOND));
            }
            for (PlanNode node : List.of(a, b)) {
                if (node.plan == null || node.plan.number() != latest) {
                    node.start(plan(latest));
                }
            }
            network.clock.run(3 * network.heartbeat());
            assertThat(List.of(a.up.size(), b.up.size())).containsOnly(1);
            sendAndCheck(counts);
            network.clock.run(network.heartbeat());
            sendAndCheck(new IdentityHashMap<>());
            assertThat(a.frames.get(1)).hasSize(counts.get(b.frames.get(0)));
            assertThat(b.frames.get(0)).hasSize(counts.get(a.frames.get(1)));
        });
    }

    /** @param counts the frames sent, by the list of those received since the same coming up */
    private void sendAndCheck(Map<List<byte[]>, Integer> counts) {
        for (PlanNode node : List.of(a, b)) {
            List<byte[]> got = node.frames.get(1 - node.number);
            IntStream.range(0, got.size()).forEach(i -> assertThat(got.get(i)).isEqualTo(frame(i)));
            if (!node.up.isEmpty()) {
                node.neighbours.send(1 - node.number, List.of(frame(counts.merge(got, 1, Integer::sum) - 1)));
            }
        }
    }
}
