package io.meanmesh.transport.datagram;

import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.proto.Frames;
import io.meanmesh.proto.message.SharedPlan;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Neighbours;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * A node that runs plans on {@link DatagramNeighbours}, and notes what it is told. Its number is its address less 1.
 */
final class PlanNode implements Neighbours.Listener {
    final TestNetwork.Node process;
    final DatagramNeighbours neighbours;

    /** The hellos of those that are up. */
    final Map<Integer, Wire.PeerHello> up = new TreeMap<>();

    /** The frames from each, since it has last come up. */
    final Map<Integer, List<byte[]>> frames = new TreeMap<>();

    final List<String> problems = new ArrayList<>();
    final List<Wire.SignedPlan> offered = new ArrayList<>();
    int number;

    /** Null unless one runs. */
    SharedPlan plan;

    PlanNode(TestNetwork.Node process) {
        this.process = process;
        number = process.address - 1;
        neighbours = new DatagramNeighbours(process.station, process.timers);
        process.station.add(neighbours);
        check();
    }

    static SharedPlan plan(long number, Integer... removed) {
        return SharedPlan.sign(
                Wire.LivePlan.newBuilder()
                        .setNumber(number)
                        .setGrid(Wire.Grid.newBuilder().setIntervalNanos(30 * TestNetwork.SECOND))
                        .setBlockLength(1)
                        .setDistortion(1)
                        .setHeartbeatMillis(1_600_000)
                        .setTimeoutMillis(400_000)
                        .setNodeLimit(4)
                        .addAllRemoved(List.of(removed))
                        .build(),
                bytes -> new byte[0]);
    }

    void start(SharedPlan next) {
        stop();
        plan = next;
        neighbours.start(plan, Wire.Neighbourhood.newBuilder().setNode(number).build(), this);
        neighbours.answerWaiting();
    }

    void stop() {
        if (plan != null) {
            neighbours.stop();
            plan = null;
            up.clear();
        }
    }

    private void check() {
        if (plan != null) {
            neighbours.check();
        }
        process.timers.after(process.station.pacing().heartbeat() / Neighbours.CHECKS_PER_HEARTBEAT, this::check);
    }

    @Override
    public Wire.PeerHello hello() {
        return Wire.PeerHello.newBuilder()
                .setVersion(Frames.VERSION)
                .setNode(number)
                .setPlan(plan.number())
                .setPosition(Wire.Position.newBuilder().setMicros(process.timers.nanos() / 1000))
                .build();
    }

    @Override
    public void linkUp(int peer, Wire.PeerHello hello, boolean asked) {
        assertThat(up.put(peer, hello)).as("a neighbour that comes up was down").isNull();
        assertThat(hello.getPlan()).isEqualTo(plan.number());
        frames.put(peer, new ArrayList<>());
    }

    @Override
    public void received(int peer, byte[] frame) {
        assertThat(up).as("a frame's sender is up").containsKey(peer);
        frames.get(peer).add(frame);
    }

    @Override
    public void linkDown(int peer, String problem) {
        assertThat(up.remove(peer)).as("a neighbour that goes down was up").isNotNull();
        problems.add(problem);
    }

    @Override
    public void planOffered(Wire.SignedPlan signed) {
        offered.add(signed);
    }
}
