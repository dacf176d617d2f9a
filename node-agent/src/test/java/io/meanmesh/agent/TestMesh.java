package io.meanmesh.agent;

import static io.meanmesh.agent.TestClock.SECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.protobuf.InvalidProtocolBufferException;
import io.meanmesh.agent.node.CurrentAverage;
import io.meanmesh.agent.node.Environment;
import io.meanmesh.agent.node.EstimateListener;
import io.meanmesh.agent.node.Identity;
import io.meanmesh.agent.node.PluginRegistry;
import io.meanmesh.agent.sampling.LiveStorage;
import io.meanmesh.agent.sampling.OnDemandSamples;
import io.meanmesh.agent.sampling.SampleSource;
import io.meanmesh.averaging.frame.LiveVersion;
import io.meanmesh.hal.Sensor;
import io.meanmesh.proto.message.SharedPlan;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Clock;
import io.meanmesh.transport.Endpoint;
import io.meanmesh.transport.Link;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.slf4j.helpers.NOPLogger;

/** Agents that have only their stored plan. Their coordinator admits no one, and notes their failures. */
public final class TestMesh {
    public static final long HEARTBEAT = 4 * SECOND;

    private static final double RMSE = 0.05;

    public final TestClock clock = new TestClock();
    public final TestNetwork network;
    public final int nodes;
    public final List<int[]> edges;

    /** What agents have told the coordinator in an AgentFailure. */
    public final List<String> failures = new ArrayList<>();

    /** Is told each answer of any node. */
    public Consumer<CurrentAverage> onAverage = average -> {};

    private final CurrentAverage[] averages;

    /** How often each node has taken up its plan. */
    final int[] plansStarted;

    boolean followsCurrent = true;
    PluginRegistry plugins = PluginRegistry.INSTALLED;
    BiFunction<Integer, Clock, SampleSource> sources = (node, own) -> new OnDemandSamples(
            List.<Sensor>of(tick -> reading(node, tick), tick -> 2 * reading(node, tick + 1)), List.of("", ""));

    private final SharedPlan plan;

    public TestMesh(Wire.LivePlan.Builder plan, List<int[]> edges, Random random, long maxDelay) {
        this.plan = signed(plan);
        this.edges = edges;
        nodes = plan.getNodeLimit();
        network = new TestNetwork(clock, random, maxDelay);
        averages = new CurrentAverage[nodes];
        plansStarted = new int[nodes];
        network.boot(nodes).listen(new Endpoint() {
            @Override
            public void received(Link link, byte[] frame) {
                try {
                    Wire.ToCoordinator message = Wire.ToCoordinator.parseFrom(frame);
                    if (message.hasAgentFailure()) {
                        failures.add(message.getAgentFailure().getProblem());
                    }
                } catch (InvalidProtocolBufferException e) {
                    throw new AssertionError(e);
                }
            }

            @Override
            public void closed(Link link, String problem) {}
        });
    }

    /** A sample each second. */
    public static Wire.LivePlan.Builder plan(String protocol, int nodes) {
        return Wire.LivePlan.newBuilder()
                .setNumber(1)
                .setGrid(Wire.Grid.newBuilder().setRun(1).setIntervalNanos(SECOND))
                .setBlockLength(1)
                .setProtocol(protocol)
                .setCodec("scalar")
                .setDistortion(RMSE * RMSE)
                .setHeartbeatMillis(HEARTBEAT / TestClock.MILLISECOND)
                .setTimeoutMillis(2000)
                .setLiveVersion(LiveVersion.LATEST.number())
                .setNodeLimit(nodes);
    }

    /** With no signature, as on plain links. */
    public static SharedPlan signed(Wire.LivePlan.Builder plan) {
        return SharedPlan.sign(plan.build(), message -> new byte[0]);
    }

    public static Wire.Neighbourhood neighbourhood(int node, IntStream neighbours) {
        Wire.Neighbourhood.Builder all =
                Wire.Neighbourhood.newBuilder().setPlan(1).setNode(node).setWeight(1);
        neighbours.forEach(peer ->
                all.addNeighbours(Wire.PeerAddress.newBuilder().setNode(peer).setAddress("" + peer)));
        return all.build();
    }

    /** A random tree, and about a third of the other edges. */
    public static List<int[]> randomEdges(int nodes, Random random) {
        List<int[]> edges = new ArrayList<>();
        for (int node = 1; node < nodes; node++) {
            int parent = random.nextInt(node);
            for (int other = 0; other < node; other++) {
                if (other == parent || random.nextInt(3) == 0) {
                    edges.add(new int[] {other, node});
                }
            }
        }
        return edges;
    }

    private static double reading(int node, long tick) {
        return 10 * node + Math.sin(0.7 * (tick % 1000) + node);
    }

    /** Starts all nodes, and gives them the time that the docs allow for finding each other. */
    public void start() {
        IntStream.range(0, nodes).mapToObj(this::prepare).toList().forEach(Runnable::run);
        clock.run(4 * HEARTBEAT);
    }

    public void restart(int node) {
        prepare(node).run();
    }

    private Runnable prepare(int node) {
        TestNetwork.Host host = network.boot(node);
        LiveStorage storage = LiveStorage.inMemory(0);
        storage.plan()
                .save(Wire.StoredPlan.newBuilder()
                        .setName("node")
                        .setPlan(plan.signed())
                        .setNeighbourhood(neighbourhood(node, neighbours(node)))
                        .addAllUnits(List.of("", ""))
                        .build());
        averages[node] = CurrentAverage.NONE;
        EstimateListener listener = new EstimateListener() {
            @Override
            public void current(CurrentAverage average) {
                averages[node] = average;
                onAverage.accept(average);
            }

            @Override
            public boolean followsCurrent() {
                return followsCurrent;
            }

            @Override
            public void planned(int number) {
                plansStarted[node]++;
            }
        };
        // So long a timeout that the link to the coordinator lasts through any test.
        Environment environment = new Environment(host, host.clock(), 64, 1000 * SECOND, NOPLogger.NOP_LOGGER);
        Agent agent = new Agent(
                new Identity("node", ""), sources.apply(node, host.clock()), listener, environment, plugins, storage);
        host.listen(agent);
        return () -> agent.join("" + nodes, "" + node);
    }

    private IntStream neighbours(int node) {
        return edges.stream()
                .filter(edge -> edge[0] == node || edge[1] == node)
                .mapToInt(edge -> edge[0] + edge[1] - node);
    }

    private void reach(int node, Set<Integer> reached) {
        if (network.isAlive(node) && reached.add(node)) {
            neighbours(node).filter(peer -> !network.isCut(node, peer)).forEach(peer -> reach(peer, reached));
        }
    }

    /**
     * Each node holds a fresh average of just the nodes that it reaches, within the 15 RMSEs of
     * docs/reference/testing.md.
     */
    public void assertAllAreRight() {
        assertThat(failures).isEmpty();
        for (int node = 0; node < nodes; node++) {
            Set<Integer> part = new TreeSet<>();
            reach(node, part);
            CurrentAverage average = averages[node];
            if (part.isEmpty()) {
                continue;
            }
            assertThat(average.nodes().stream()).as("contributors at %d", node).containsExactlyElementsOf(part);
            assertThat(clock.nanos() - average.sampledAt()).isLessThan(average.lifetime());
            double mean = part.stream()
                    .mapToDouble(member -> reading(member, average.tick()))
                    .average()
                    .orElseThrow();
            if (!plan.wire().hasBudget()) {
                assertThat(average.value()).as("average at %d", node).isCloseTo(mean, within(15 * RMSE));
            }
        }
    }
}
