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
import io.meanmesh.agent.node.Identity;
import io.meanmesh.agent.node.LocalNode;
import io.meanmesh.agent.node.NodeSensors;
import io.meanmesh.agent.node.PluginRegistry;
import io.meanmesh.agent.sampling.LiveStorage;
import io.meanmesh.agent.sampling.OnDemandSamples;
import io.meanmesh.agent.sampling.SampleSource;
import io.meanmesh.agent.time.NodeClock;
import io.meanmesh.averaging.codec.Codecs;
import io.meanmesh.averaging.frame.Attendance;
import io.meanmesh.averaging.live.Belief;
import io.meanmesh.averaging.live.LiveNode;
import io.meanmesh.averaging.live.LiveProtocol;
import io.meanmesh.averaging.live.LiveRole;
import io.meanmesh.averaging.live.LiveTree;
import io.meanmesh.proto.message.AverageWindow;
import io.meanmesh.proto.message.TrafficCounters;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Uplink;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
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
    private final NodeClock[] clocks = new NodeClock[NODES];
    private final LiveStorage[] storages = new LiveStorage[NODES];
    private final int[] plansStarted = new int[NODES];
    private final List<Long> heldTicks = new ArrayList<>();
    private boolean failing;

    /** Whether node 0 has a link to a coordinator, which says nothing. */
    private boolean isConnected;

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

    private record SilentUplink(BooleanSupplier up) implements Uplink {
        @Override
        public boolean isRelayed() {
            return false;
        }

        @Override
        public boolean isUp() {
            return up.getAsBoolean();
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
        LiveStorage storage = LiveStorage.inMemory(1 << 20);
        storages[number] = storage;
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

            @Override
            public void planned(int node) {
                plansStarted[number]++;
            }

            @Override
            public void held(long firstTick, double[] readings, double[] estimate, Attendance attendance) {
                heldTicks.add(firstTick);
            }
        };
        LocalNode node = new LocalNode(
                new Identity("node", ""),
                samples,
                new NodeSensors(samples, listener),
                storage,
                listener,
                PluginRegistry.INSTALLED.with(new Fragile(), Codecs.named("scalar")),
                clock,
                new TrafficCounters(),
                NOPLogger.NOP_LOGGER);
        clocks[number] = new NodeClock(clock, samples);
        LiveMode mode = new LiveMode(
                node,
                new FakeNeighbours(running, clock),
                new SilentUplink(() -> isConnected && number == 0),
                clocks[number]);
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

    private List<LiveMode> startAll() {
        List<LiveMode> nodes = IntStream.range(0, NODES)
                .mapToObj(node -> start(node, "live-tree"))
                .toList();
        clock.run(4 * HEARTBEAT);
        return nodes;
    }

    /** As the coordinator would. */
    private void tellTime(LiveMode first, long seconds) {
        clocks[0].answered(
                Wire.Position.newBuilder().setMicros(1_000_000 * seconds).build(), clock.nanos());
        first.timeChanged();
    }

    @Test
    void clocksThatAreAllAheadFollowTheOneNodeThatHearsTheCoordinator() {
        isConnected = true;
        LiveMode first = startAll().get(0);
        tellTime(first, 1000);
        clock.run(4 * HEARTBEAT);

        tellTime(first, clocks[0].tick() - 10);
        clock.run(8 * HEARTBEAT);

        for (int check = 0; check < 20; check++) {
            clock.run(HEARTBEAT / 10);
            assertThat(clocks)
                    .allSatisfy(each ->
                            assertThat(each.timeOf(0)).isCloseTo(clocks[0].timeOf(0), within(TestClock.SECOND / 4)));
        }
    }

    @Test
    void blockThatHasBegunUnderAGuessedTimeIsNotKept() {
        LiveMode first = startAll().get(0);

        tellTime(first, 1000);
        clock.run(4 * HEARTBEAT);

        assertThat(heldTicks).isNotEmpty().allMatch(tick -> tick >= 999);
    }

    @Test
    void planThatRunsAlreadyGoesOnWhenTheCoordinatorGivesIt() {
        LiveMode first = startAll().get(0);
        Wire.LiveStart.Builder start = Wire.LiveStart.newBuilder()
                .setPlan(TestMesh.signed(TestMesh.plan("live-tree", NODES)).signed())
                .setNeighbourhood(TestMesh.neighbourhood(0, IntStream.of(1, NODES - 1)));

        first.start(start.build());
        assertThat(plansStarted[0]).isOne();

        first.start(start.setNeighbourhood(TestMesh.neighbourhood(0, IntStream.of(1)))
                .build());
        assertThat(plansStarted[0]).as("with other neighbours").isEqualTo(2);
    }

    /** Ten samples a second, so that the wait before a first ballot on a radio spans several. */
    private static Wire.LiveStart quickPlan(int number, double distortion) {
        Wire.LivePlan.Builder plan =
                TestMesh.plan("live-tree", NODES + number).setNumber(number).setDistortion(distortion);
        plan.getGridBuilder().setIntervalNanos(TestClock.SECOND / 10);
        return Wire.LiveStart.newBuilder()
                .setPlan(TestMesh.signed(plan).signed())
                .setNeighbourhood(TestMesh.neighbourhood(0, IntStream.empty()))
                .build();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void spoolOnARadioHoldsTheLastAverageIntoANewPlanOnlyIfItsSettingsAreTheSame(boolean isSame) {
        LiveMode mode = start(0, "live-tree");
        running.get(0).sharesChannel = true;
        mode.start(quickPlan(2, 1));
        tellTime(mode, 0);
        clock.run(5 * TestClock.SECOND);

        mode.start(quickPlan(3, isSame ? 1 : 0.5));
        clock.run(5 * TestClock.SECOND);

        AverageWindow window = new AverageWindow(40, 50);
        storages[0].averages("", 1).read(1, window);
        assertThat(window.minContributors()).isEqualTo(isSame ? 1 : 0);
    }
}
