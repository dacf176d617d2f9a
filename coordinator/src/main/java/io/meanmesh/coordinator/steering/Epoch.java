package io.meanmesh.coordinator.steering;

import io.meanmesh.averaging.codec.AverageCodec;
import io.meanmesh.averaging.protocol.BlockPlanner;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Move;
import io.meanmesh.averaging.protocol.Order;
import io.meanmesh.averaging.protocol.Report;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.coordinator.membership.Member;
import io.meanmesh.coordinator.membership.MemberRegistry;
import io.meanmesh.coordinator.membership.MembershipView;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.BlockSettings;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.coordinator.run.Traffic;
import io.meanmesh.proto.message.BlockClose;
import io.meanmesh.proto.message.EpochStart;
import io.meanmesh.proto.wire.Wire;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A stretch of blocks with the same members and plan, which a fault or a change ends. For each block it has the members
 * read their samples, runs the protocol's waves of orders, and closes the block. It acts only when all responses to a
 * step are in, so its decisions do not depend on their timing.
 *
 * <p>Nothing is ever repaired inside an epoch. An estimate is committed only if both ends reported every exchange of
 * its block, so an exchange takes effect at both or at neither.
 */
final class Epoch {

    private final int id;
    private final MembershipView view;
    private final MemberRegistry registry;
    private final Telemetry telemetry;
    private final Listener listener;
    private final OrderDispatcher dispatcher;
    private final StallDetector stallDetector;
    private final Map<Member, Integer> nodeNumbers = new HashMap<>();

    /** The nodes that have answered StartEpoch. What another sends is about an earlier epoch. */
    private final BitSet started = new BitSet();

    /** The responses that the present step waits for; null between blocks, and once the epoch has ended. */
    private @Nullable ResponseCollector collector;

    /** Null until the first block with contributors. */
    private @Nullable BlockPlanner planner;

    /** The plan's target, or what faults have left of the first block's budget. */
    private Target target;

    private BlockSlot slot;
    private BlockAttempts attempts;
    private int lastLengthSent;
    private Contributors contributors = Contributors.NONE;

    /** Is told how each attempt at a block ends. */
    interface Listener {
        /** Reviews the sensors once all have reported on a block, and tells whose readings are left out. */
        Predicate<Member> screen();

        void blockDone(BlockResult result);

        void memberFailed(Member member, String problem);

        void linkFailed(Member a, Member b, String problem);

        void protocolFailed(RuntimeException cause);
    }

    /** Tells the members that the epoch begins. */
    Epoch(
            int id,
            MembershipView view,
            BlockSlot first,
            MemberRegistry registry,
            Telemetry telemetry,
            Listener listener) {
        this.id = id;
        this.view = view;
        this.registry = registry;
        this.telemetry = telemetry;
        this.listener = listener;
        slot = first;
        attempts = new BlockAttempts(first.index(), false);
        target = view.plan().target();
        dispatcher = new OrderDispatcher(registry, view.graph(), view.members());
        stallDetector = new StallDetector(node -> registry.ping(member(node)));
        Method method = view.plan().method();
        everyone().forEach(node -> {
            nodeNumbers.put(member(node), node);
            EpochStart start = new EpochStart(
                    id,
                    node,
                    view.size(),
                    view.plan().protocol().name(),
                    method.codec().name(),
                    method.transform(),
                    method.messageBits(),
                    method.seed(),
                    first.index(),
                    first.firstTick(),
                    view.plan().checks().details());
            registry.send(member(node), Wire.ToAgent.newBuilder().setStartEpoch(start.toWire()));
        });
    }

    MembershipView view() {
        return view;
    }

    boolean includes(Member member) {
        return nodeNumbers.containsKey(member);
    }

    /** False if its steering was made for what was left of one block's budget, or has met readings too large for it. */
    boolean reusable() {
        return target.equals(view.plan().target()) && !(planner != null && planner.wasBeyondPrecision());
    }

    /** Stops waiting for responses. */
    void end() {
        collector = null;
    }

    void begin(BlockSlot next, BlockAttempts count) {
        slot = next;
        attempts = count;
        Wire.ReadBlock request = Wire.ReadBlock.newBuilder()
                .setLength(next.length() == lastLengthSent ? 0 : next.length())
                .build();
        lastLengthSent = next.length();
        collect(Wire.ToCoordinator.KindCase.BLOCK_READY, everyone(), this::ready);
        sendToAll(Wire.ToAgent.newBuilder().setReadBlock(request));
    }

    private void sendToAll(Wire.ToAgent.Builder message) {
        view.members().forEach(member -> registry.send(member, message));
    }

    /** Takes a message from one of its members. */
    void received(Member member, Wire.ToCoordinator message) {
        int node = Objects.requireNonNull(nodeNumbers.get(member));
        if (message.hasEpochStarted()) {
            if (message.getEpochStarted().getEpoch() == id) {
                started.set(node);
            }
        } else if (message.hasPong()) {
            stallDetector.pong(node, message.getPong());
        } else if (started.get(node) && message.hasLinkFailure()) {
            Wire.LinkFailure failure = message.getLinkFailure();
            if (collector != null && failure.getWave() == dispatcher.wave()) {
                linkFailed(node, failure.getPeer(), failure.getProblem());
            }
        } else if (started.get(node)) {
            stallDetector.progress();
            if (collector == null || !collector.accept(node, message)) {
                listener.memberFailed(member, "it sent " + message.getKindCase() + " out of turn");
            }
        }
    }

    /** Call once per timeout: finds the nodes or links that hold a step up. */
    void checkProgress() {
        if (collector != null) {
            StallDetector.Diagnosis diagnosis = stallDetector.check(collector.pending());
            diagnosis.edges().forEach(edge -> linkFailed(edge.from(), edge.to(), "nothing gets through"));
            diagnosis.nodes().forEach(node -> listener.memberFailed(member(node), "it does not answer"));
        }
    }

    private void linkFailed(int node, int peer, String problem) {
        if (peer >= 0 && peer < view.size() && view.graph().joins(node, peer)) {
            listener.linkFailed(member(node), member(peer), problem);
        } else {
            listener.memberFailed(member(node), "it complains of a node that is not its neighbour");
        }
    }

    private void ready(List<Wire.ToCoordinator> responses) {
        int length = slot.length();
        List<Wire.BlockReady> ready =
                responses.stream().map(Wire.ToCoordinator::getBlockReady).toList();
        contributors = Contributors.of(view, ready, length, listener.screen());
        if (planner != null && ready.stream().anyMatch(Wire.BlockReady::getRescaled)) {
            planner.expireSurvey();
        }
        view.members().forEach(member -> member.traffic().beginBlock(slot.index()));
        if (contributors.names().isEmpty()) {
            listener.blockDone(emptyResult(null));
            return;
        }
        long seed = EpochStart.blockSeed(view.plan().method().seed(), slot.index());
        dispatcher.beginBlock(seed, length, contributors.weights());
        takeMove(() -> planner().begin(seed, length));
    }

    private BlockPlanner planner() {
        if (planner == null) {
            target =
                    attempts.remainingTarget(target, view.size(), slot.length(), registry.unreportedBits(slot.index()));
            planner = new BlockPlanner(view.plan().protocol(), view.graph(), view.method(), target);
        }
        return planner;
    }

    private void takeMove(Supplier<Move> steering) {
        Move move;
        try {
            move = steering.get();
            if (move instanceof Move.Wave wave) {
                collect(
                        Wire.ToCoordinator.KindCase.REPORT,
                        wave.orders().stream().mapToInt(Order::node),
                        responses -> reported(wave, responses));
                wave.orders().forEach(order -> member(order.node()).traffic().orderSent(order.budget()));
                dispatcher.send(wave.orders());
                return;
            }
        } catch (RuntimeException e) {
            listener.protocolFailed(e);
            return;
        }
        close((Move.Done) move);
    }

    private void reported(Move.Wave wave, List<Wire.ToCoordinator> responses) {
        List<Telemetry.Message> received = new ArrayList<>();
        List<Report> reports = new ArrayList<>();
        for (int i = 0; i < responses.size(); i++) {
            Order order = wave.orders().get(i);
            try {
                reports.add(dispatcher.read(order, responses.get(i).getReport(), received::add));
            } catch (RuntimeException e) {
                listener.memberFailed(member(order.node()), "its report is malformed: " + e.getMessage());
                return;
            }
        }
        wave.orders().forEach(order -> member(order.node()).traffic().orderReported());
        List<Telemetry.Message> messages = new ArrayList<>();
        long largest = 0;
        for (Telemetry.Message message : received) {
            member(message.from()).traffic().markCounted(0, message.bits());
            largest = Math.max(largest, message.bits());
            messages.add(new Telemetry.Message(
                    view.planIndices()[message.from()], view.planIndices()[message.to()], message.bits()));
        }
        attempts.add(
                new Traffic(wave.rounds(), messages.size(), Report.totalBits(reports), 0, 0, largest, messages.size()));
        Move next;
        try {
            next = wave.then().apply(reports);
        } catch (RuntimeException e) {
            listener.protocolFailed(e);
            return;
        }
        if (!messages.isEmpty()) {
            telemetry.wave(
                    slot.index(),
                    attempts.traffic().rounds(),
                    messages,
                    planner().steering().distortion());
        }
        takeMove(() -> next);
    }

    private void close(Move.Done done) {
        int gateway = planner().gateway().node();
        BlockClose toGateway =
                new BlockClose(true, StoredAverage.noise(target, done, planner().gateway()));
        collect(Wire.ToCoordinator.KindCase.BLOCK_CLOSED, everyone(), responses -> closed(done, gateway, responses));
        everyone()
                .forEach(node -> registry.send(
                        member(node),
                        Wire.ToAgent.newBuilder()
                                .setCloseBlock((node == gateway ? toGateway : BlockClose.PLAIN).toWire())));
    }

    private void closed(Move.Done done, int gateway, List<Wire.ToCoordinator> responses) {
        everyone().forEach(node -> {
            Wire.BlockClosed closed = responses.get(node).getBlockClosed();
            member(node).traffic().markCounted(closed.getWireBytes(), 0);
            attempts.add(Traffic.betweenNodes(0, 8 * closed.getWireBytes() - closed.getExcessBits()));
        });
        double[] average;
        try {
            byte[] code = responses.get(gateway).getBlockClosed().getAverage().toByteArray();
            average = AverageCodec.decode(view.plan().method().codec(), code, slot.length());
        } catch (RuntimeException e) {
            listener.memberFailed(member(gateway), "its average is malformed: " + e.getMessage());
            return;
        }
        listener.blockDone(result(
                contributors, StoredAverage.of(target, done, planner().gateway(), average, view.size()), average));
    }

    /** A result with no average, for a block that had no contributors or whose protocol failed. */
    BlockResult emptyResult(@Nullable String reason) {
        return result(Contributors.NONE, new StoredAverage(Double.NaN, Double.NaN, reason), null);
    }

    private BlockResult result(Contributors averaged, StoredAverage accuracy, double @Nullable [] average) {
        collector = null;
        attempts.add(registry.takeControlTraffic());
        return new BlockResult(
                slot,
                BlockSettings.of(view.plan(), attempts.nodes()),
                view.names(),
                averaged.names(),
                averaged.filled(),
                attempts.count(),
                attempts.traffic(),
                accuracy.distortion(),
                accuracy.shortfall(),
                average,
                new BlockResult.Details(accuracy.ownDistortion(), averaged.filledBySample()));
    }

    private void collect(Wire.ToCoordinator.KindCase kind, IntStream nodes, Consumer<List<Wire.ToCoordinator>> then) {
        collector = new ResponseCollector(kind, nodes, then);
        stallDetector.progress();
    }

    private Member member(int node) {
        return view.members().get(node);
    }

    private IntStream everyone() {
        return IntStream.range(0, view.size());
    }
}
