package io.meanmesh.agent.lockstep;

import io.meanmesh.agent.sampling.Readings;
import io.meanmesh.averaging.aggregate.Aggregate;
import io.meanmesh.averaging.audit.CodedSketch;
import io.meanmesh.averaging.audit.Probe;
import io.meanmesh.averaging.audit.SketchChannel;
import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.protocol.Order;
import io.meanmesh.averaging.protocol.Role;
import io.meanmesh.proto.message.EpochStart;
import io.meanmesh.proto.message.OrderDecoder;
import io.meanmesh.proto.message.OrderReport;
import io.meanmesh.proto.message.TrafficCounters;
import io.meanmesh.proto.wire.Wire;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A node's part in averaging one quantity, for one epoch: its role, and the order that it is carrying out. */
final class QuantitySession {
    private final EpochSettings settings;
    private final int quantity;
    private final PeerLinks peers;
    private final Role role;
    private final OrderDecoder orders;

    /**
     * Descriptions that came before the order that expects them, as a neighbour may get its order first. Waves do not
     * overlap, so one for each neighbour is enough.
     */
    private final SmallMap<PeerLinks.Peer, Wire.Description> earlyDescriptions = new SmallMap<>();

    /** Null outside a block: from its close until the next is read. */
    private @Nullable BlockState block;

    /** The block's latest order; null before its first. */
    private @Nullable OrderExecution execution;

    /** Is told of a neighbour whose description cannot be decoded. */
    @FunctionalInterface
    interface Failures {
        void failed(int peer, String problem);
    }

    QuantitySession(EpochSettings settings, int quantity, PeerLinks peers) {
        this.settings = settings;
        this.quantity = quantity;
        this.peers = peers;
        orders = new OrderDecoder(settings.node(), peers::addAddress);
        role = settings.protocol().role(settings.start().nodes());
    }

    long wave() {
        return orders.wave();
    }

    BlockState block() {
        return Objects.requireNonNull(block, "an order came before any block");
    }

    Optional<OrderExecution> execution() {
        return Optional.ofNullable(execution);
    }

    boolean isOrderDone() {
        return execution == null || execution.done();
    }

    void begin(long blockIndex, Readings readings, Aggregate aggregate, Supplier<List<double[]>> needed) {
        block = new BlockState(
                readings,
                aggregate,
                needed,
                role,
                new SketchChannel(EpochStart.blockSeed(settings.start().seed(), blockIndex), settings.node()));
    }

    void execute(Wire.Order wire, DescriptionOutbox outbox, TrafficCounters counters, Failures failures) {
        BlockState state = block();
        Order order = orders.decode(wire);
        state.prepare(orders.scale(), order.span());
        Function<double[], CodedSketch> errorSketcher = null;
        for (Probe probe : order.probes()) {
            if (probe.subject() == Probe.Subject.ERRORS) {
                errorSketcher = error -> state.sketch(probe, error);
            }
        }
        OrderExecution current = new OrderExecution(
                settings, quantity, outbox, counters, orders.wave(), state.length(), order, errorSketcher);
        execution = current;
        if (order.action() != Order.REST) {
            role.obey(order, current);
        }
        offerExpected(current, failures);
    }

    void received(PeerLinks.Peer sender, Wire.Description description, Failures failures) {
        Wire.Description held = earlyDescriptions.get(sender);
        if (description.getWave() >= wave() && (held == null || description.getWave() > held.getWave())) {
            earlyDescriptions.put(sender, description);
        }
        OrderExecution current = execution;
        if (current != null && peers.isExpected(sender)) {
            offer(current, sender.node(), failures);
            offerExpected(current, failures);
        }
    }

    /** Takes a request for a refinement, or the answer to one. */
    void refine(PeerLinks.Peer sender, Wire.ToPeer message, Failures failures) {
        OrderExecution current = execution;
        int peer = sender.node();
        if (current == null || !peers.isExpected(sender)) {
            return;
        }
        if (message.hasRefinementRequest() && message.getRefinementRequest().getWave() == wave()) {
            decoding(
                    peer,
                    failures,
                    () -> current.sendRefinement(
                            peer, message.getRefinementRequest().getPart()));
        } else if (message.hasRefinement() && message.getRefinement().getWave() == wave()) {
            decoding(peer, failures, () -> current.deliverRefinement(peer, message.getRefinement()));
        }
        offerExpected(current, failures);
    }

    /** On the latest order, which must be done. Ask once. */
    Wire.Report report() {
        OrderExecution current = Objects.requireNonNull(execution);
        List<CodedSketch> sketches = current.takeErrorSketches();
        for (Probe probe : current.order().probes()) {
            if (probe.subject() != Probe.Subject.ERRORS) {
                sketches.add(block().sketch(probe, current.order()));
            }
        }
        return new OrderReport(current.takeReceived(), sketches).toWire();
    }

    void end() {
        block = null;
        execution = null;
        earlyDescriptions.clear();
    }

    /** One description may make the role expect another neighbour's, which may have come already. */
    private void offerExpected(OrderExecution current, Failures failures) {
        for (Integer peer = current.nextNewlyExpected(); peer != null; peer = current.nextNewlyExpected()) {
            offer(current, peer, failures);
        }
    }

    private void offer(OrderExecution current, int peer, Failures failures) {
        Wire.Description description = earlyDescriptions.get(peers.expectedPeer(peer));
        if (description != null && description.getWave() == wave() && current.awaits(peer)) {
            earlyDescriptions.remove(peers.expectedPeer(peer));
            decoding(peer, failures, () -> current.deliver(peer, description));
        }
    }

    private static void decoding(int peer, Failures failures, Runnable work) {
        try {
            work.run();
        } catch (MalformedCodeException e) {
            failures.failed(peer, "it sent a malformed description: " + e.getMessage());
        }
    }
}
