package io.meanmesh.agent;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import io.meanmesh.agent.sampling.Readings;
import io.meanmesh.agent.sampling.SampleSource;
import io.meanmesh.averaging.audit.CodedSketch;
import io.meanmesh.averaging.audit.Probe;
import io.meanmesh.averaging.audit.SketchChannel;
import io.meanmesh.averaging.codec.AverageCodec;
import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.protocol.Order;
import io.meanmesh.averaging.protocol.Role;
import io.meanmesh.proto.Frames;
import io.meanmesh.proto.Link;
import io.meanmesh.proto.message.BlockClose;
import io.meanmesh.proto.message.EpochStart;
import io.meanmesh.proto.message.OrderDecoder;
import io.meanmesh.proto.message.OrderReport;
import io.meanmesh.proto.message.TrafficCounters;
import io.meanmesh.proto.wire.Wire;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * An agent's part in one epoch. For each block it reads its samples, executes the coordinator's orders one at a time,
 * and closes the block with its estimate.
 */
final class EpochSession {
    private final EpochSettings settings;
    private final PeerLinks peers;
    private final TrafficCounters counters;
    private final Consumer<Wire.ToCoordinator.Builder> coordinator;
    private final Role role;
    private final OrderDecoder orders;

    /**
     * Descriptions that came before the order that expects them, as a neighbour may get its order first. Waves do not
     * overlap, so one for each neighbour is enough.
     */
    private final Map<PeerLinks.Peer, Wire.Description> earlyDescriptions = new HashMap<>(4);

    /** Null outside a block: from its close until the next is read. */
    private @Nullable BlockState block;

    /** The block's latest order; null before its first. */
    private @Nullable OrderExecution execution;

    private OrderState orderState = OrderState.RUNNING;

    private long blockIndex;
    private long firstTick;
    private int length;
    private long framesReceived;

    /** The part of the wire byte counter that earlier blocks have reported. */
    private long bytesReported;

    private long excessBits;

    /** How far the latest order has come. */
    private enum OrderState {
        RUNNING,
        REPORTED,
        /** A link failed first. The order is never reported done, so that the block starts again. */
        FAILED
    }

    EpochSession(
            EpochSettings settings,
            PeerLinks peers,
            TrafficCounters counters,
            Consumer<Wire.ToCoordinator.Builder> coordinator) {
        this.settings = settings;
        this.peers = peers;
        this.counters = counters;
        this.coordinator = coordinator;
        orders = new OrderDecoder(settings.node(), peers::addAddress);
        role = settings.protocol().role(settings.start().nodes());
        blockIndex = settings.start().firstBlock();
        firstTick = settings.start().firstTick();
        bytesReported = counters.wireBytes();
    }

    int nodes() {
        return settings.start().nodes();
    }

    /** Whether a link has said who it is. */
    boolean knows(Link link) {
        return peers.peerAt(link) != null;
    }

    /** Learns the next block's length, and returns the tick after its end. */
    long prepareBlock(Wire.ReadBlock request) {
        length = request.getLength() == 0 ? length : request.getLength();
        if (length < 1 || length > Frames.MAX_BLOCK_LENGTH) {
            throw new IllegalArgumentException("a block cannot have " + length + " samples");
        }

        return firstTick + length;
    }

    Wire.BlockReady.Builder readBlock(SampleSource source, SensorMonitor monitor, EstimateListener listener) {
        listener.begun(firstTick);
        double[] samples = source.read(firstTick, length);
        Readings readings = Readings.of(samples);
        block = new BlockState(
                readings,
                role,
                new SketchChannel(EpochStart.blockSeed(settings.start().seed(), blockIndex), settings.node()));
        return monitor.describe(firstTick, samples, readings, settings.start().listGaps());
    }

    void execute(Wire.Order wire) {
        BlockState state = Objects.requireNonNull(block, "an order came before any block");
        Order order = orders.decode(wire);
        state.prepare(orders.scale(), order.span());
        Function<double[], CodedSketch> errorSketcher = null;
        for (Probe probe : order.probes()) {
            if (probe.subject() == Probe.Subject.ERRORS) {
                errorSketcher = error -> state.sketch(probe, error);
            }
        }
        OrderExecution current =
                new OrderExecution(settings, peers, counters, orders.wave(), state.length(), order, errorSketcher);
        execution = current;
        orderState = OrderState.RUNNING;
        if (order.action() != Order.REST) {
            role.obey(order, current);
        }
        advance(current);
    }

    /** Takes a neighbour's frame. A malformed one closes that link only. */
    void received(Link link, byte[] frame) {
        PeerLinks.Peer sender = peers.peerAt(link);
        try {
            Wire.ToPeer message = Wire.ToPeer.parseFrom(frame);
            if (sender == null) {
                peers.accept(link, message.getPeerHello(), length);
            } else if (message.hasBye()) {
                peers.forget(link);
                link.close();
            } else {
                handle(sender, message);
            }
        } catch (InvalidProtocolBufferException e) {
            closed(link, "it sent a malformed frame");
            link.close();
        }
    }

    void closed(Link link, @Nullable String problem) {
        PeerLinks.Peer sender = peers.peerAt(link);
        if (sender != null
                && peers.forget(link)
                && peers.isExpected(sender)
                && execution != null
                && (execution.awaits(sender.node()) || (problem != null && execution.hasSentTo(sender.node())))) {
            reportLinkFailure(sender.node(), Objects.requireNonNullElse(problem, "it closed the connection"));
        }
    }

    private void handle(PeerLinks.Peer sender, Wire.ToPeer message) {
        framesReceived++;
        long wave = orders.wave();
        if (message.hasDescription() && message.getDescription().getWave() >= wave) {
            earlyDescriptions.merge(
                    sender, message.getDescription(), (held, fresh) -> fresh.getWave() > held.getWave() ? fresh : held);
        }
        OrderExecution current = execution;
        int peer = sender.node();
        if (current == null || !peers.isExpected(sender)) {
            return;
        }
        if (message.hasRefinementRequest() && message.getRefinementRequest().getWave() == wave) {
            decoding(
                    peer,
                    () -> current.sendRefinement(
                            peer, message.getRefinementRequest().getPart()));
        } else if (message.hasRefinement() && message.getRefinement().getWave() == wave) {
            decoding(peer, () -> current.deliverRefinement(peer, message.getRefinement()));
        }
        if (orderState != OrderState.REPORTED) {
            offer(current, peer);
            advance(current);
        }
    }

    private void offer(OrderExecution current, int peer) {
        Wire.Description description = earlyDescriptions.get(peers.expectedPeer(peer));
        if (description != null && description.getWave() == orders.wave() && current.awaits(peer)) {
            earlyDescriptions.remove(peers.expectedPeer(peer));
            decoding(peer, () -> current.deliver(peer, description));
        }
    }

    private void decoding(int peer, Runnable work) {
        try {
            work.run();
        } catch (MalformedCodeException e) {
            reportLinkFailure(peer, "it sent a malformed description: " + e.getMessage());
        }
    }

    private void reportLinkFailure(int peer, String problem) {
        if (orderState == OrderState.RUNNING) {
            orderState = OrderState.FAILED;
        }
        coordinator.accept(Wire.ToCoordinator.newBuilder()
                .setLinkFailure(Wire.LinkFailure.newBuilder()
                        .setPeer(peer)
                        .setWave(orders.wave())
                        .setProblem(problem)));
    }

    private void advance(OrderExecution current) {
        // One description may make the role expect another neighbour's, which may have come already.
        for (Integer peer = current.nextNewlyExpected(); peer != null; peer = current.nextNewlyExpected()) {
            offer(current, peer);
        }
        if (!current.done() || orderState == OrderState.FAILED) {
            return;
        }
        BlockState state = Objects.requireNonNull(block);
        List<CodedSketch> sketches = new ArrayList<>(current.errorSketches());
        for (Probe probe : current.order().probes()) {
            if (probe.subject() != Probe.Subject.ERRORS) {
                sketches.add(state.sketch(probe));
            }
        }
        orderState = OrderState.REPORTED;
        excessBits += current.excessBits();
        coordinator.accept(
                Wire.ToCoordinator.newBuilder().setReport(new OrderReport(current.received(), sketches).toWire()));
    }

    Wire.Pong pong() {
        return Wire.Pong.newBuilder()
                .addAllAwaited(execution == null ? List.of() : execution.awaitedPeers())
                .setProgress(framesReceived)
                .build();
    }

    /** Returns the result, which is not final until it is committed. */
    EstimateListener.Result close(BlockClose close, EstimateListener listener) {
        BlockState state = Objects.requireNonNull(block, "a block was closed before it began");
        double[] estimate = state.estimate();
        EstimateListener.Result closedResult =
                new EstimateListener.Result(blockIndex++, firstTick, state.readings(), estimate);

        firstTick += length;
        peers.countOverhead();
        Wire.BlockClosed.Builder closed = Wire.BlockClosed.newBuilder()
                .setWireBytes(counters.wireBytes() - bytesReported)
                .setExcessBits(excessBits);
        if (close.gateway()) {

            closed.setAverage(ByteString.copyFrom(AverageCodec.encode(settings.codec(), estimate, close.noise())));
        }
        bytesReported = counters.wireBytes();
        excessBits = 0;
        block = null;
        execution = null;
        earlyDescriptions.clear();
        // The listener first: once the coordinator has the answer, its thread may look for this result.
        listener.closed(closedResult);
        coordinator.accept(Wire.ToCoordinator.newBuilder().setBlockClosed(closed));
        return closedResult;
    }

    void leave() {
        peers.closeAll();
    }
}
