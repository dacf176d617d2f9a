package io.meanmesh.agent.lockstep;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import io.meanmesh.agent.node.EstimateListener;
import io.meanmesh.agent.node.LocalNode;
import io.meanmesh.agent.sampling.Readings;
import io.meanmesh.averaging.aggregate.Aggregate;
import io.meanmesh.averaging.codec.AverageCodec;
import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.quantity.Quantities;
import io.meanmesh.proto.Frames;
import io.meanmesh.proto.message.BlockClose;
import io.meanmesh.proto.message.OrderBundle;
import io.meanmesh.proto.message.QuantityLists;
import io.meanmesh.proto.message.Verifications;
import io.meanmesh.proto.wire.Wire;
import io.meanmesh.transport.Link;
import io.meanmesh.transport.Uplink;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An agent's part in one epoch. For each block it reads its samples, executes the coordinator's orders one at a time,
 * and closes the block with its estimate.
 */
final class EpochSession {
    private final EpochSettings settings;
    private final PeerLinks peers;
    private final LocalNode node;
    private final Uplink uplink;
    private final DescriptionOutbox outbox;
    private final List<QuantitySession> quantities;

    /** Those that the latest orders are for; none outside a block. */
    private List<QuantitySession> ordered = List.of();

    private long wave;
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

    EpochSession(EpochSettings settings, LocalNode node, PeerLinks peers, Uplink uplink) {
        this.settings = settings;
        this.node = node;
        this.peers = peers;
        this.uplink = uplink;
        outbox = new DescriptionOutbox(peers, settings.quantities().count() > 1);
        QuantitySession[] sessions = new QuantitySession[settings.quantities().count()];
        Arrays.setAll(sessions, quantity -> new QuantitySession(settings, quantity, peers));
        quantities = List.of(sessions);
        blockIndex = settings.start().firstBlock();
        firstTick = settings.start().firstTick();
        bytesReported = node.counters().wireBytes();
    }

    int nodes() {
        return settings.start().nodes();
    }

    Quantities quantities() {
        return settings.quantities();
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

    Wire.BlockReady.Builder readBlock() {
        node.listener().begun(firstTick);
        List<Readings> readings = new ArrayList<>(1);
        List<Wire.BlockReady> ready = new ArrayList<>(1);
        for (int sensed = 0; sensed < node.sensors().count(); sensed++) {
            double[] samples = node.samples().read(sensed, firstTick, length);
            readings.add(Readings.of(samples, index -> node.samples().instant(firstTick + index)));
            ready.add(node.sensors()
                    .monitor(sensed)
                    .describe(
                            firstTick,
                            samples,
                            readings.get(sensed),
                            settings.start().listGaps())
                    .build());
        }
        for (int quantity = 0; quantity < quantities.size(); quantity++) {
            Readings own = readings.get(settings.quantities().sensedIndex(quantity));
            Aggregate aggregate = settings.quantities().get(quantity).aggregate();
            List<QuantitySession> needs = settings.quantities().needs(quantity).stream()
                    .map(quantities::get)
                    .toList();
            quantities
                    .get(quantity)
                    .begin(
                            blockIndex,
                            own,
                            aggregate,
                            () -> needs.stream()
                                    .map(need -> need.block().estimate())
                                    .toList());
        }
        return QuantityLists.ready(ready);
    }

    void execute(Wire.Order bundle) {
        List<Wire.Order> orders = OrderBundle.unpack(bundle);
        QuantitySession[] sessions = new QuantitySession[orders.size()];
        Arrays.setAll(sessions, i -> quantities.get(orders.get(i).getQuantity()));
        ordered = List.of(sessions);
        orderState = OrderState.RUNNING;
        wave = ordered.get(0).wave() + bundle.getSkipped() + 1;
        for (int i = 0; i < orders.size(); i++) {
            ordered.get(i).execute(orders.get(i), outbox, node.counters(), this::reportLinkFailure);
        }
        advance();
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
        } catch (InvalidProtocolBufferException | MalformedCodeException e) {
            closed(link, "it sent a malformed frame");
            link.close();
        }
    }

    void closed(Link link, @Nullable String problem) {
        PeerLinks.Peer sender = peers.peerAt(link);
        if (sender != null
                && peers.forget(link)
                && peers.isExpected(sender)
                && executions()
                        .anyMatch(order ->
                                order.awaits(sender.node()) || (problem != null && order.hasSentTo(sender.node())))) {
            reportLinkFailure(sender.node(), Objects.requireNonNullElse(problem, "it closed the connection"));
        }
    }

    private void handle(PeerLinks.Peer sender, Wire.ToPeer message) {
        framesReceived++;
        if (message.hasDescription()) {
            for (Wire.Description description : QuantityLists.descriptions(message.getDescription())) {
                session(description.getQuantity()).received(sender, description, this::reportLinkFailure);
            }
        } else {
            session(Math.max(
                            message.getRefinementRequest().getQuantity(),
                            message.getRefinement().getQuantity()))
                    .refine(sender, message, this::reportLinkFailure);
        }
        advance();
    }

    private QuantitySession session(int quantity) {
        if (quantity < 0 || quantity >= quantities.size()) {
            throw new MalformedCodeException("a frame names no quantity");
        }
        return quantities.get(quantity);
    }

    private Stream<OrderExecution> executions() {
        return ordered.stream().flatMap(quantity -> quantity.execution().stream());
    }

    private void reportLinkFailure(int peer, String problem) {
        if (orderState == OrderState.RUNNING) {
            orderState = OrderState.FAILED;
        }
        uplink.send(Wire.ToCoordinator.newBuilder()
                .setLinkFailure(Wire.LinkFailure.newBuilder()
                        .setPeer(peer)
                        .setWave(wave)
                        .setProblem(problem)));
    }

    private void advance() {
        outbox.flush();
        if (orderState != OrderState.RUNNING || ordered.isEmpty()) {
            return;
        }
        for (QuantitySession quantity : ordered) {
            if (!quantity.isOrderDone()) {
                return;
            }
        }
        orderState = OrderState.REPORTED;
        List<Wire.Report> reports = new ArrayList<>(ordered.size());
        for (QuantitySession quantity : ordered) {
            excessBits += quantity.execution().orElseThrow().excessBits();
            reports.add(quantity.report());
        }
        uplink.send(Wire.ToCoordinator.newBuilder().setReport(QuantityLists.reports(reports)));
    }

    void answer(Wire.Pong.Builder pong) {
        pong.addAllAwaited(executions()
                        .flatMap(order -> order.awaitedPeers().stream())
                        .distinct()
                        .sorted()
                        .toList())
                .setProgress(framesReceived);
    }

    /** Returns the result for each quantity that is shown. They are not final until they are committed. */
    List<EstimateListener.Result> close(List<BlockClose> requests) {
        List<double[]> estimates = new ArrayList<>(quantities.size());
        quantities.forEach(quantity -> estimates.add(quantity.block().estimate()));
        List<EstimateListener.Result> results = new ArrayList<>(quantities.size());
        for (int quantity = 0; quantity < settings.quantities().shown().size(); quantity++) {
            results.add(new EstimateListener.Result(
                    blockIndex,
                    firstTick,
                    quantities.get(quantity).block().readings(),
                    settings.quantities().get(quantity).aggregate().finish(estimates.get(quantity))));
        }
        blockIndex++;
        firstTick += length;
        peers.countOverhead();
        List<ByteString> codes = requests.stream()
                .map(request ->
                        AverageCodec.encode(settings.codec(), estimates.get(request.quantity()), request.noise()))
                .map(ByteString::copyFrom)
                .toList();
        Wire.BlockClosed.Builder closed = QuantityLists.averages(codes)
                .setWireBytes(node.counters().wireBytes() - bytesReported)
                .setExcessBits(excessBits);
        bytesReported = node.counters().wireBytes();
        excessBits = 0;
        ordered = List.of();
        quantities.forEach(QuantitySession::end);
        // The listener first: once the coordinator has the answer, its thread may look for this result.
        for (int quantity = 0; quantity < results.size(); quantity++) {
            node.listener().of(settings.quantities(), quantity).closed(results.get(quantity));
        }
        if (uplink.wantsVerification()) {
            uplink.send(Wire.ToCoordinator.newBuilder().setVerification(verification(results)));
        }
        uplink.send(Wire.ToCoordinator.newBuilder().setBlockClosed(closed));
        return results;
    }

    private Wire.Verification.Builder verification(List<EstimateListener.Result> results) {
        Wire.Verification.Builder message =
                Wire.Verification.newBuilder().setFirstTick(results.get(0).firstTick());
        for (int quantity = 0; quantity < results.size(); quantity++) {
            // The sensed quantities are in the order in which those that are shown first name them.
            if (settings.quantities().sensedIndex(quantity) == message.getReadingsCount()) {
                message.addReadings(
                        Verifications.series(results.get(quantity).readings().values()));
            }
            message.addEstimates(Verifications.series(results.get(quantity).estimate())
                    .setQuantity(settings.quantities().get(quantity).name()));
        }
        return message;
    }

    void leave() {
        peers.closeAll();
    }
}
