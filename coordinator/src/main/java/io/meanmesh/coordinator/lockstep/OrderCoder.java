package io.meanmesh.coordinator.lockstep;

import io.meanmesh.averaging.audit.Probe;
import io.meanmesh.averaging.audit.Sketch;
import io.meanmesh.averaging.audit.SketchChannel;
import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.protocol.Order;
import io.meanmesh.averaging.protocol.Report;
import io.meanmesh.coordinator.membership.Member;
import io.meanmesh.coordinator.run.Telemetry;
import io.meanmesh.proto.message.OrderEncoder;
import io.meanmesh.proto.message.OrderReport;
import io.meanmesh.proto.wire.Wire;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Encodes one quantity's orders in an epoch, and decodes the reports and sketches that answer them. */
final class OrderCoder {
    private final int quantity;
    private final Graph graph;
    private final List<Member> members;
    private final NodeState[] nodes;

    private static final class NodeState {
        final OrderEncoder encoder;

        /** What the node multiplies its readings by in this block: m times its weight. */
        double scale = 1;

        /** How many samples its sketches cover. */
        int sketchedLength;

        /** Null before the first block. */
        @Nullable
        SketchChannel sketches;

        NodeState(OrderEncoder encoder) {
            this.encoder = encoder;
        }
    }

    /** @param first the first quantity's; null if this is it */
    OrderCoder(EpochMembers membership, int quantity, @Nullable OrderCoder first) {
        this.quantity = quantity;
        graph = membership.graph();
        members = membership.members();
        IntFunction<Wire.PeerAddress> addresses = peer -> members.get(peer).asPeer(peer);
        nodes = new NodeState[graph.size()];
        Arrays.setAll(
                nodes,
                node -> new NodeState(
                        first == null ? new OrderEncoder(addresses) : first.nodes[node].encoder.sibling()));
    }

    void beginBlock(long seed, int length, double[] weights) {
        for (int node = 0; node < nodes.length; node++) {
            double scale = weights[node] * nodes.length;
            // In floating point, m · (1/m) is not always 1.
            nodes[node].scale = Math.abs(scale - 1) < 1e-15 ? 1 : scale;
            nodes[node].sketchedLength = length;
            nodes[node].sketches = new SketchChannel(seed, node);
        }
    }

    Wire.Order encode(Order order, long wave) {
        Member member = members.get(order.node());
        for (int peer : order.peers()) {
            if (!graph.joins(order.node(), peer)) {
                throw new IllegalStateException(
                        member.name() + " has no edge to " + members.get(peer).name());
            }
        }
        NodeState node = nodes[order.node()];
        Order.Span span = order.span();
        if (span != null && span.length() > 0) {
            node.sketchedLength = span.length();
        }
        Wire.Order wire = node.encoder.encode(order, wave, node.scale);
        return quantity == 0 ? wire : wire.toBuilder().setQuantity(quantity).build();
    }

    /** @param messages receives each description that the node received */
    Report read(Order order, Wire.Report wire, Consumer<Telemetry.Message> messages) {
        OrderReport report = OrderReport.fromWire(wire, nodes.length);
        long bits = 0;
        for (OrderReport.Received received : report.received()) {
            messages.accept(new Telemetry.Message(received.sender(), order.node(), received.bits()));
            bits += received.bits();
        }
        // Sketches of errors come first, as many as there are. Each other probe has one.
        List<Probe> ofErrors = new ArrayList<>(0);
        List<Probe> single = new ArrayList<>(0);
        order.probes().forEach(probe -> (probe.subject() == Probe.Subject.ERRORS ? ofErrors : single).add(probe));
        int errors = report.sketches().size() - single.size();
        NodeState node = nodes[order.node()];
        List<Sketch> sketches = new ArrayList<>(report.sketches().size());
        for (int i = 0; i < report.sketches().size(); i++) {
            Probe probe = i < errors ? ofErrors.get(0) : single.get(i - errors);
            sketches.add(Objects.requireNonNull(node.sketches)
                    .read(probe, node.sketchedLength, report.sketches().get(i)));
        }
        return new Report(order.node(), bits, sketches);
    }
}
