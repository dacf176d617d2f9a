package io.meanmesh.agent.live;

import static io.meanmesh.agent.TestMesh.HEARTBEAT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.google.protobuf.ByteString;
import io.meanmesh.agent.FakeNeighbours;
import io.meanmesh.agent.TestClock;
import io.meanmesh.agent.TestMesh;
import io.meanmesh.agent.node.CurrentAverage;
import io.meanmesh.agent.node.EstimateListener;
import io.meanmesh.agent.node.LocalNode;
import io.meanmesh.agent.node.NodeSensors;
import io.meanmesh.agent.node.PluginRegistry;
import io.meanmesh.agent.sampling.LiveStorage;
import io.meanmesh.agent.sampling.OnDemandSamples;
import io.meanmesh.agent.sampling.SampleSource;
import io.meanmesh.agent.time.NodeClock;
import io.meanmesh.averaging.codec.Codecs;
import io.meanmesh.averaging.live.Belief;
import io.meanmesh.averaging.live.LiveNode;
import io.meanmesh.averaging.live.LiveProtocol;
import io.meanmesh.averaging.live.LiveRole;
import io.meanmesh.averaging.live.LiveTree;
import io.meanmesh.proto.message.TrafficCounters;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Uplink;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.helpers.NOPLogger;

/** Five live nodes in a ring, on the ports alone: no link, no address and no coordinator. Node n reads 10 n. */
class LiveModeTest {
    private static final int NODES = 5;

    private final TestClock clock = new TestClock();
    private final Map<Integer, FakeNeighbours> running = new HashMap<>();
    private final CurrentAverage[] averages = new CurrentAverage[NODES];
    private boolean failing;

    /** live-tree, but node 0 throws on demand when it is asked for its estimate. */
    private final class Fragile implements LiveProtocol {
        @Override
        public String name() {
            return "fragile";
        }

        @Override
        public LiveRole start(LiveNode node) {
            LiveRole tree = new LiveTree().start(node);
            return new LiveRole() {
                @Override
                public void update() {
                    tree.update();
                }

                @Override
                public Belief commonEstimate() {
                    return tree.commonEstimate();
                }

                @Override
                public double[] estimate() {
                    if (failing && node.readings()[0] == 0) {
                        throw new IllegalStateException("the last answer fails");
                    }
                    return tree.estimate();
                }
            };
        }
    }

    private static final class NoCoordinator implements Uplink {
        @Override
        public boolean isRelayed() {
            return false;
        }

        @Override
        public boolean isUp() {
            return false;
        }

        @Override
        public long timeout() {
            return TestClock.SECOND;
        }

        @Override
        public ByteString coordinatorKey() {
            return ByteString.EMPTY;
        }

        @Override
        public void send(Wire.ToCoordinator.Builder message) {}

        @Override
        public void sendFrames(List<byte[]> frames) {}

        @Override
        public void sendHeartbeat() {}

        @Override
        public void setHeartbeats(Heartbeats heartbeats) {}
    }

    private LiveMode start(int number, String protocol) {
        LiveStorage storage = LiveStorage.inMemory(0);
        storage.plan()
                .save(Wire.StoredPlan.newBuilder()
                        .setName("node")
                        .setPlan(TestMesh.signed(TestMesh.plan(protocol, NODES)).signed())
                        .setNeighbourhood(TestMesh.neighbourhood(
                                number, IntStream.of((number + 1) % NODES, (number + NODES - 1) % NODES)))
                        .addUnits("")
                        .build());
        SampleSource samples = new OnDemandSamples(List.of(tick -> 10.0 * number), List.of(""));
        EstimateListener listener = new EstimateListener() {
            @Override
            public void current(CurrentAverage average) {
                averages[number] = average;
            }
        };
        LocalNode node = new LocalNode(
                samples,
                new NodeSensors(samples, listener),
                storage,
                listener,
                PluginRegistry.INSTALLED.with(new Fragile(), Codecs.named("scalar")),
                clock,
                new TrafficCounters(),
                NOPLogger.NOP_LOGGER);
        LiveMode mode = new LiveMode(
                "node", node, new FakeNeighbours(running, clock), new NoCoordinator(), new NodeClock(clock, samples));
        mode.resume();
        return mode;
    }

    /** The plan's RMSE is 0.05, and docs/reference/testing.md allows a single answer 15 times that. */
    private void assertAllHold(double mean, int contributors) {
        assertThat(running).hasSize(contributors);
        for (int node : running.keySet()) {
            assertThat(averages[node].contributors()).isEqualTo(contributors);
            assertThat(averages[node].value()).isCloseTo(mean, within(15 * 0.05));
            assertThat(clock.nanos() - averages[node].sampledAt()).isLessThan(averages[node].lifetime());
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"live-tree", "live-gossip"})
    void nodesAverageAndHealOverAnyNeighbours(String protocol) {
        List<LiveMode> nodes = IntStream.range(0, NODES)
                .mapToObj(node -> start(node, protocol))
                .toList();
        clock.run(4 * HEARTBEAT);
        assertAllHold(20, 5);

        nodes.get(0).end();
        clock.run(3 * HEARTBEAT);
        assertAllHold(25, 4);

        start(0, protocol);
        clock.run(4 * HEARTBEAT);
        assertAllHold(20, 5);
    }

    /** The next plan uses the same neighbours, so no timer of this one may be left. */
    @Test
    void planThatThrowsAsItEndsIsStillLeft() {
        List<LiveMode> nodes = IntStream.range(0, NODES)
                .mapToObj(node -> start(node, "fragile"))
                .toList();
        // Into the middle of a block, where the node has an answer to give.
        clock.run(4 * HEARTBEAT + TestClock.SECOND / 2);

        failing = true;
        assertThatThrownBy(nodes.get(0)::end).hasMessage("the last answer fails");
        failing = false;

        clock.run(3 * HEARTBEAT);
        assertAllHold(25, 4);
    }
}
