package io.meanmesh.coordinator.live.record;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import io.meanmesh.averaging.frame.LiveVersion;
import io.meanmesh.averaging.frame.NodeSet;
import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.live.LiveTree;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.quantity.Quantities;
import io.meanmesh.coordinator.live.plan.IssuedPlan;
import io.meanmesh.coordinator.live.plan.PlanBuilder;
import io.meanmesh.coordinator.membership.AgentVersions;
import io.meanmesh.coordinator.membership.Member;
import io.meanmesh.coordinator.membership.MemberRegistry;
import io.meanmesh.coordinator.run.Blocking;
import io.meanmesh.coordinator.run.Checks;
import io.meanmesh.coordinator.run.Roster;
import io.meanmesh.coordinator.run.RunConfig;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.coordinator.run.Timing;
import io.meanmesh.proto.message.AverageWindow;
import io.meanmesh.proto.message.HeldAverages;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Clock;
import io.meanmesh.transport.Link;
import java.math.BigInteger;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** A live plan's members, as links that answer fetches from made-up spools, and a clock that a test moves. */
public final class SpoolingNodes implements Clock {
    static final long SECOND = 1_000_000_000;
    static final Timing TIMING = new Timing(10 * SECOND, SECOND, 0, false);

    public final MemberRegistry registry = new MemberRegistry(this);
    public final AgentVersions versions = new AgentVersions(registry, this, TIMING, Quantities.UNNAMED);
    final Reconnects reconnects = new Reconnects(this);
    final Backfill backfill = new Backfill(registry, versions, reconnects, this, TIMING.timeout());
    public final IssuedPlan plan;

    /** The requests that have not been answered, oldest first. */
    final Deque<Request> requests = new ArrayDeque<>();

    private final Map<Integer, Member> members = new HashMap<>();
    private final Map<Integer, List<HeldAverages>> spools = new HashMap<>();
    private long now;

    record Request(int node, Wire.Fetch fetch) {}

    /** Node i is called "n" + i, and has the number i. */
    public SpoolingNodes(int nodes) {
        this(nodes, Quantities.unnamed(new Target.MaxError(1)));
    }

    SpoolingNodes(int nodes, Quantities quantities) {
        List<String> names =
                IntStream.range(0, nodes).mapToObj(node -> "n" + node).toList();
        RunSetup run = new RunSetup(
                names,
                Graph.complete(nodes),
                List.of(),
                new LiveTree(),
                Method.standard(1),
                quantities,
                new Blocking(1, 1 << 24, List.of()),
                Checks.DEFAULT);
        List<Roster.Entry> entries = names.stream()
                .map(name -> new Roster.Entry(name, "", ByteString.EMPTY, BigInteger.ZERO, "", Roster.Standing.PRESENT))
                .toList();
        Wire.LivePlan draft = Wire.LivePlan.newBuilder()
                .setNumber(1)
                .setGrid(Wire.Grid.newBuilder().setRun(1).setIntervalNanos(SECOND))
                .build();
        plan = new PlanBuilder(RunConfig.of(run), entries)
                .build(draft, TIMING, false, LiveVersion.LATEST, message -> new byte[0]);
    }

    static NodeSet nodes(int... numbers) {
        return NodeSet.of(IntStream.of(numbers));
    }

    void spool(int node, long fromTick, long toTick, NodeSet contributors, double value) {
        double[] values =
                DoubleStream.generate(() -> value).limit(toTick - fromTick).toArray();
        spools.computeIfAbsent(node, key -> new ArrayList<>()).add(new HeldAverages(fromTick, contributors, values));
    }

    public void join(int... nodes) {
        for (int node : nodes) {
            Member member = registry.admit(
                    link(node), Wire.Hello.newBuilder().setName("n" + node).build());
            members.put(node, member);
            reconnects.joined(member, TIMING.timeout());
            versions.pong(
                    member,
                    Wire.Pong.newBuilder()
                            .setLiveVersion(LiveVersion.LATEST.number())
                            .build());
        }
    }

    void leave(int node) {
        Member member = member(node);
        registry.remove(member);
        versions.left(member);
        backfill.left(member);
        requests.removeIf(request -> request.node() == node);
    }

    public Member member(int node) {
        return members.get(node);
    }

    /** Has the oldest request answered as an agent would, and returns how many averages that took. */
    int answer() {
        Request request = requests.remove();
        AverageWindow window = AverageWindow.fromWire(request.fetch());
        List<HeldAverages> spool = spools.getOrDefault(request.node(), List.of());
        spool.forEach(window::offer);
        Wire.Fetched.Builder answer = Wire.Fetched.newBuilder().setFirstTick(window.firstTick());
        spool.stream()
                .filter(held -> held.endTick() > window.endTick())
                .mapToLong(HeldAverages::firstTick)
                .min()
                .ifPresent(answer::setNextTick);
        window.pieces().stream()
                .filter(piece -> !piece.contributors().isEmpty())
                .forEach(piece -> answer.addAverages(piece.toWire(0)));
        backfill.received(member(request.node()), answer.build(), plan);
        return answer.getAveragesList().stream()
                .mapToInt(Wire.Averages::getValuesCount)
                .sum();
    }

    void pass(double seconds) {
        now += (long) (seconds * SECOND);
    }

    private Link link(int node) {
        return new Link() {
            @Override
            public void send(byte[] frame) {
                try {
                    requests.add(new Request(node, Wire.ToAgent.parseFrom(frame).getFetch()));
                } catch (InvalidProtocolBufferException e) {
                    throw new AssertionError(e);
                }
            }

            @Override
            public void close() {}
        };
    }

    @Override
    public long nanos() {
        return now;
    }

    @Override
    public long wallMillis() {
        return now / 1_000_000;
    }

    /** These classes set timers only to be polled again, which the tests do themselves. */
    @Override
    public void after(long nanos, Runnable task) {}
}
