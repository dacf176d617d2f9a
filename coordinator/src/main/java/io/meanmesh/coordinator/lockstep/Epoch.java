package io.meanmesh.coordinator.lockstep;

import io.meanmesh.averaging.codec.AverageCodec;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.coordinator.membership.Member;
import io.meanmesh.coordinator.membership.MemberRegistry;
import io.meanmesh.coordinator.mode.ModeContext;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.BlockSettings;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.coordinator.run.QuantityResult;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.coordinator.run.Traffic;
import io.meanmesh.coordinator.screening.SensorScreen;
import io.meanmesh.coordinator.verify.Verifier;
import io.meanmesh.proto.message.BlockClose;
import io.meanmesh.proto.message.EpochStart;
import io.meanmesh.proto.message.QuantityLists;
import io.meanmesh.proto.wire.Wire;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A stretch of blocks with the same members and setup, which a fault or a change ends. For each block it has the
 * members read their samples, runs the waves of orders of all quantities, and closes the block. It acts only when all
 * responses to a step are in, so its decisions do not depend on their timing.
 *
 * <p>Nothing is ever repaired inside an epoch. An estimate is committed only if both ends reported every exchange of
 * its block, so an exchange takes effect at both or at neither.
 */
final class Epoch {
    private final int id;
    private final EpochMembers membership;
    private final MemberRegistry registry;
    private final Telemetry telemetry;
    private final BiConsumer<Member, String> evict;
    private final Verifier verifier;
    private final SensorScreen screen;
    private final Listener listener;
    private final List<QuantityRun> runs;
    private final StallDetector stallDetector;

    /** The nodes that have answered StartEpoch. What another sends is about an earlier epoch. */
    private final BitSet started = new BitSet();

    /** The responses that the present step waits for; null between blocks, and once the epoch has ended. */
    private @Nullable ResponseCollector collector;

    /** The number of the last wave sent. */
    private long wave;

    private BlockSlot slot;
    private BlockAttempts attempts;
    private int lastLengthSent;

    /** Is told how each attempt at a block ends. */
    interface Listener {
        void blockDone(BlockResult result);

        void linkFailed(Member a, Member b, String problem);

        void protocolFailed(RuntimeException cause);
    }

    /** Tells the members that the epoch begins. */
    Epoch(ModeContext context, SensorScreen screen, EpochMembers membership, BlockSlot first, Listener listener) {
        id = context.epochIds().getAsInt();
        registry = context.registry();
        telemetry = context.telemetry();
        evict = context.evict();
        verifier = context.verifier();
        this.screen = screen;
        this.membership = membership;
        this.listener = listener;
        slot = first;
        attempts = new BlockAttempts(first.index(), false);
        runs = QuantityRun.all(membership);
        stallDetector = new StallDetector(node -> registry.ping(member(node)));
        Method method = membership.setup().method();
        everyone().forEach(node -> {
            member(node).setNode(node);
            EpochStart start = new EpochStart(
                    id,
                    node,
                    membership.size(),
                    membership.setup().protocol().name(),
                    method.codec().name(),
                    method.transform(),
                    method.messageBits(),
                    method.seed(),
                    first.index(),
                    first.firstTick(),
                    membership.setup().checks().details(),
                    membership.setup().quantities().wireNames());
            registry.send(member(node), Wire.ToAgent.newBuilder().setStartEpoch(start.toWire()));
        });
    }

    EpochMembers membership() {
        return membership;
    }

    boolean includes(Member member) {
        return member.node() < membership.size() && member(member.node()).equals(member);
    }

    boolean reusable() {
        return runs.stream().allMatch(QuantityRun::isReusable);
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
        membership.members().forEach(member -> registry.send(member, message));
    }

    /** Takes a message from one of its members. */
    void received(Member member, Wire.ToCoordinator message) {
        int node = member.node();
        if (message.hasEpochStarted()) {
            if (message.getEpochStarted().getEpoch() == id) {
                started.set(node);
            }
        } else if (message.hasPong()) {
            stallDetector.pong(node, message.getPong());
        } else if (started.get(node) && message.hasLinkFailure()) {
            Wire.LinkFailure failure = message.getLinkFailure();
            if (collector != null && failure.getWave() == wave) {
                linkFailed(node, failure.getPeer(), failure.getProblem());
            }
        } else if (started.get(node)) {
            stallDetector.progress();
            if (collector == null || !collector.accept(node, message)) {
                evict.accept(member, "it sent " + message.getKindCase() + " out of turn");
            }
        }
    }

    /** Call once per timeout: finds the nodes or links that hold a step up. */
    void checkProgress() {
        if (collector != null) {
            StallDetector.Diagnosis diagnosis = stallDetector.check(collector.pending());
            diagnosis.edges().forEach(edge -> linkFailed(edge.from(), edge.to(), "nothing gets through"));
            diagnosis.nodes().forEach(node -> evict.accept(member(node), "it does not answer"));
        }
    }

    private void linkFailed(int node, int peer, String problem) {
        if (peer >= 0 && peer < membership.size() && membership.graph().joins(node, peer)) {
            listener.linkFailed(member(node), member(peer), problem);
        } else {
            evict.accept(member(node), "it complains of a node that is not its neighbour");
        }
    }

    private void ready(List<Wire.ToCoordinator> responses) {
        screen.review();
        long seed = EpochStart.blockSeed(membership.setup().method().seed(), slot.index());
        for (QuantityRun run : runs) {
            int sensed = membership.setup().quantities().sensedIndex(run.index());
            List<Wire.BlockReady> ready = responses.stream()
                    .map(response -> part(response.getBlockReady(), sensed))
                    .toList();
            run.prepare(
                    Contributors.of(membership, ready, slot.length(), member -> screen.isExcluded(member, sensed))
                            .in(run.quantity().aggregate()),
                    seed,
                    slot.length(),
                    ready.stream().anyMatch(Wire.BlockReady::getRescaled));
        }
        membership.members().forEach(member -> member.traffic().beginBlock(slot.index()));
        if (active().isEmpty()) {
            listener.blockDone(emptyResult(null));
        } else {
            nextWave();
        }
    }

    private static Wire.BlockReady part(Wire.BlockReady ready, int sensed) {
        List<Wire.BlockReady> parts = QuantityLists.ready(ready);
        return sensed < parts.size() ? parts.get(sensed) : Wire.BlockReady.getDefaultInstance();
    }

    /** The quantities that this block has readings of. */
    private List<QuantityRun> active() {
        return runs.stream().filter(QuantityRun::hasContributors).toList();
    }

    private void nextWave() {
        JointWave joint = new JointWave(membership.size());
        try {
            active().forEach(run -> run.steer(() -> attempts.remainingTarget(
                    membership.setup().quantities(),
                    run.index(),
                    membership.size(),
                    slot.length(),
                    registry.unreportedBits(slot.index()))));
            while (joint.isEmpty() && !active().stream().allMatch(QuantityRun::isDone)) {
                // The others wait for those that prepare, as exchanges that run in step share their orders and frames.
                List<QuantityRun> preparing =
                        active().stream().filter(QuantityRun::isPreparing).toList();
                (preparing.isEmpty() ? active() : preparing)
                        .forEach(run -> run.nextWave().ifPresent(next -> joint.add(run, next)));
            }
            if (!joint.isEmpty()) {
                send(joint);
                return;
            }
        } catch (RuntimeException e) {
            listener.protocolFailed(e);
            return;
        }
        close();
    }

    private void send(JointWave joint) {
        int[] nodes = joint.nodes();
        collect(
                Wire.ToCoordinator.KindCase.REPORT,
                IntStream.of(nodes),
                responses -> reported(joint, nodes, responses));
        wave++;
        for (int node : nodes) {
            member(node).traffic().orderSent(joint.budget(node));
            registry.send(member(node), Wire.ToAgent.newBuilder().setOrder(joint.encode(node, wave)));
        }
    }

    private void reported(JointWave joint, int[] nodes, List<Wire.ToCoordinator> responses) {
        List<Telemetry.Message> messages = new ArrayList<>();
        for (int i = 0; i < nodes.length; i++) {
            try {
                // A large wave's responses would otherwise be held twice, coded and decoded.
                Wire.ToCoordinator response = responses.set(i, Wire.ToCoordinator.getDefaultInstance());
                joint.read(nodes[i], response.getReport(), messages::add);
            } catch (RuntimeException e) {
                evict.accept(member(nodes[i]), "its report is malformed: " + e.getMessage());
                return;
            }
        }
        IntStream.of(nodes).forEach(node -> member(node).traffic().orderReported());
        long bits = 0;
        long largest = 0;
        for (Telemetry.Message message : messages) {
            member(message.from()).traffic().markCounted(0, message.bits());
            bits += message.bits();
            largest = Math.max(largest, message.bits());
        }
        messages.replaceAll(message -> new Telemetry.Message(
                membership.setupIndices()[message.from()], membership.setupIndices()[message.to()], message.bits()));
        attempts.add(new Traffic(joint.rounds(), messages.size(), bits, 0, 0, largest, messages.size()));

        try {
            joint.finish();
        } catch (RuntimeException e) {
            listener.protocolFailed(e);
            return;
        }
        if (!messages.isEmpty()) {
            telemetry.wave(
                    slot.index(),
                    attempts.traffic().rounds(),
                    messages,
                    runs.get(0).distortion());
        }
        nextWave();
    }

    private void close() {
        Map<Integer, List<QuantityRun>> gateways =
                shown().filter(QuantityRun::hasContributors).collect(Collectors.groupingBy(QuantityRun::gateway));
        collect(Wire.ToCoordinator.KindCase.BLOCK_CLOSED, everyone(), responses -> closed(gateways, responses));
        Wire.CloseBlock plain = BlockClose.toWire(List.of());
        everyone().forEach(node -> {
            List<QuantityRun> asked = gateways.get(node);
            Wire.CloseBlock request = asked == null
                    ? plain
                    : BlockClose.toWire(asked.stream().map(QuantityRun::request).toList());
            registry.send(member(node), Wire.ToAgent.newBuilder().setCloseBlock(request));
        });
    }

    private void closed(Map<Integer, List<QuantityRun>> gateways, List<Wire.ToCoordinator> responses) {
        everyone().forEach(node -> {
            Wire.BlockClosed closed = responses.get(node).getBlockClosed();
            member(node).traffic().markCounted(closed.getWireBytes(), 0);
            attempts.add(Traffic.betweenNodes(0, 8 * closed.getWireBytes() - closed.getExcessBits()));
        });
        Map<QuantityRun, double[]> averages = new HashMap<>();
        for (Map.Entry<Integer, List<QuantityRun>> gateway : gateways.entrySet()) {
            Wire.BlockClosed closed = responses.get(gateway.getKey()).getBlockClosed();
            try {
                for (int i = 0; i < gateway.getValue().size(); i++) {
                    byte[] code = QuantityLists.averages(closed).get(i).toByteArray();
                    averages.put(
                            gateway.getValue().get(i),
                            AverageCodec.decode(membership.setup().method().codec(), code, slot.length()));
                }
            } catch (RuntimeException e) {
                evict.accept(member(gateway.getKey()), "its average is malformed: " + e.getMessage());
                return;
            }
        }
        listener.blockDone(verifier.scored(membership.setup(), result(averages, null)));
    }

    /** A result with no average, for a block that had no contributors or whose protocol failed. */
    BlockResult emptyResult(@Nullable String reason) {
        return result(Map.of(), reason);
    }

    private BlockResult result(Map<QuantityRun, double[]> averages, @Nullable String reason) {
        collector = null;
        attempts.add(registry.takeControlTraffic());
        List<QuantityResult> quantities = shown().map(run -> averages.containsKey(run)
                        ? run.result(averages.get(run))
                        : QuantityResult.empty(run.quantity(), reason))
                .toList();
        return new BlockResult(
                slot,
                BlockSettings.of(membership.setup(), attempts.nodes()),
                membership.names(),
                attempts.count(),
                attempts.traffic(),
                quantities);
    }

    private Stream<QuantityRun> shown() {
        return runs.stream().limit(membership.setup().quantities().shown().size());
    }

    private void collect(Wire.ToCoordinator.KindCase kind, IntStream nodes, Consumer<List<Wire.ToCoordinator>> then) {
        collector = new ResponseCollector(kind, nodes.toArray(), membership.size(), then);
        stallDetector.progress();
    }

    private Member member(int node) {
        return membership.members().get(node);
    }

    private IntStream everyone() {
        return IntStream.range(0, membership.size());
    }
}
