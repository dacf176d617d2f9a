package io.meanmesh.transport.relay;

import static io.meanmesh.transport.datagram.TestNetwork.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Radio;
import io.meanmesh.transport.datagram.TestNetwork;
import io.meanmesh.transport.relay.EchoCoordinator.Agent;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RelayTest {
    private static final BiPredicate<Integer, Integer> LINE = (from, to) -> Math.abs(from - to) == 1;

    private TestNetwork network = new TestNetwork(6);
    private EchoCoordinator coordinator = new EchoCoordinator();
    private final Map<Integer, Agent> agents = new TreeMap<>();

    private void boot(int nodes, BiPredicate<Integer, Integer> reaches, Integer... borders) {
        network.reaches = reaches;
        for (int address = 1; address <= nodes; address++) {
            agents.put(
                    address,
                    coordinator.join(network.boot(address, List.of(borders).contains(address))));
        }
        awaitAnswers();
    }

    private void awaitAnswers() {
        network.await("all to be answered", () -> agents.values().stream().allMatch(Agent::isAnswered));
        assertThat(coordinator.violations).isEmpty();
    }

    @Test
    void farNodesReachTheCoordinatorThroughNearOnes() {
        network.loss = 0.1;
        boot(5, LINE, 1);
        for (int i = 0; i < 20; i++) {
            agents.values().forEach(Agent::say);
            network.clock.run(SECOND);
        }
        awaitAnswers();
        assertThat(agents.get(5).echoed).isEqualTo(21);
    }

    /** Nodes 2 to 5 all hear each other, and so hold offers that lead through themselves. */
    @Test
    void lostBorderClosesAllCircuitsAndLeavesNoLoop() {
        boot(5, (from, to) -> Math.min(from, to) > 1 || from + to == 3, 1);
        network.clock.run(60 * SECOND);
        agents.get(1).cutOff();
        network.clock.run(network.heartbeat() / 2);
        IntStream.rangeClosed(2, 5)
                .forEach(node -> assertThat(agents.get(node).echoed).isZero());

        network.sent.clear();
        network.clock.run(network.heartbeat());
        assertThat(network.sent).noneMatch(sent -> sent.purpose() == Radio.Purpose.RELAY);

        agents.get(1).connect();
        awaitAnswers();
    }

    @Test
    void nodesOfABorderThatDiesMoveToAnother() {
        boot(6, LINE, 1, 6);
        assertThat(List.of(coordinator.borderOf(2), coordinator.borderOf(5))).containsExactly(1, 6);
        agents.remove(1).process.stop();
        network.await("the move", () -> IntStream.rangeClosed(2, 5).allMatch(node -> coordinator.borderOf(node) == 6));
        awaitAnswers();
        assertThat(agents.get(5).problems).isEmpty();
    }

    @Test
    void nodeTakesTheCheapestOffer() {
        boot(4, (from, to) -> LINE.test(from, to) || from * to == 4, 1);
        network.clock.run(60 * SECOND);
        agents.get(4).connect();
        awaitAnswers();
        agents.remove(3).process.stop();
        network.clock.run(3 * network.heartbeat());
        assertThat(agents.get(4).problems).isEmpty();
    }

    @Test
    void silentDeathClosesTheCircuitsBelowItAtBothEnds() {
        boot(4, LINE, 1);
        agents.get(3).process.stop();
        network.clock.run(3 * network.heartbeat());
        assertThat(List.of(coordinator.borderOf(2), coordinator.borderOf(3), coordinator.borderOf(4)))
                .containsExactly(1, 0, 0);
        assertThat(agents.get(4).problems).hasSize(1);
    }

    @Test
    void coordinatorLearnsOfACircuitThatItsNodeCloses() {
        boot(3, LINE, 1);
        agents.get(3).link.close();
        network.clock.run(60 * SECOND);
        assertThat(List.of(coordinator.borderOf(2), coordinator.borderOf(3))).containsExactly(1, 0);
    }

    @Test
    void onlyTheParentSpeaksForTheCoordinator() {
        boot(3, LINE, 1);
        Wire.RelayBatch.Builder forged = Wire.RelayBatch.newBuilder();
        IntStream.range(32, 48).forEach(circuit -> forged.addDown(Circuits.close(circuit)));
        agents.get(2).relay.bulk(3, forged.build().toByteArray());
        assertThat(agents.get(2).problems).isEmpty();
        agents.get(2).relay.bulk(1, forged.build().toByteArray());
        assertThat(agents.get(2).problems).containsExactly("it has closed the circuit");
    }

    @Test
    void keyForANeighbourIsAskedForOnceTheCoordinatorCanHear() {
        boot(1, LINE, 1);
        Agent node = coordinator.join(network.boot(2));
        node.relay.keyWanted(9);
        assertThat(node.wantedKeys).isEmpty();
        network.await("admission", node::isAnswered);
        assertThat(node.wantedKeys).containsExactly(9);
    }

    @Test
    void circuitLosesNoFrameOrElseCloses() {
        TestNetwork.forSeeds(12, seeded -> {
            network = seeded;
            coordinator = new EchoCoordinator();
            network.loss = 0.2 * network.random.nextDouble();
            boot(6, (from, to) -> Math.abs(from - to) <= 2, 1, 6);
            for (int step = 0; step < 60; step++) {
                int address = 1 + network.random.nextInt(6);
                Agent agent = agents.get(address);
                boolean isBorder = agent.process.setup.isBorder();
                int event = network.random.nextInt(12);
                if (event <= 1 && isBorder) {
                    agent.cutOff();
                    agent.process.timers.after(network.random.nextLong(10 * SECOND), () -> {
                        agent.cutOff();
                        agent.connect();
                    });
                } else if (event == 1 && agent.link != null) {
                    agent.link.close();
                    agent.disconnect("a test");
                }
                if (event == 0) {
                    agents.put(address, coordinator.join(network.boot(address, isBorder)));
                }
                agents.values().forEach(Agent::say);
                network.clock.run(network.random.nextLong(5 * SECOND));
            }
            awaitAnswers();
        });
    }
}
