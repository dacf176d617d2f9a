package io.meanmesh.proto.message;

import io.meanmesh.averaging.audit.Probe;
import io.meanmesh.averaging.protocol.Order;
import io.meanmesh.proto.wire.Wire;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;

/** Writes one agent's orders in one epoch, leaving out what it knows already. {@link OrderDecoder} reads them. */
public final class OrderEncoder {
    private final IntFunction<Wire.PeerAddress> addresses;

    // What the agent's decoder knows.
    private final KnownPeers knownPeers;
    private List<Probe> lastProbes = List.of();
    private long lastWave;
    private double lastScale = 1;

    /** A set of node numbers, in a sorted array: the coordinator has one for each agent, and most hold one or two. */
    private static final class KnownPeers {
        private int[] nodes = new int[2];
        private int count;

        /** Returns whether the node is new. */
        boolean add(int node) {
            int place = -1 - Arrays.binarySearch(nodes, 0, count, node);
            if (place >= 0) {
                nodes = count < nodes.length ? nodes : Arrays.copyOf(nodes, 2 * count);
                System.arraycopy(nodes, place, nodes, place + 1, count++ - place);
                nodes[place] = node;
            }
            return place >= 0;
        }
    }

    /** The function gives a node's address, which is sent with the first order that names it as a peer. */
    public OrderEncoder(IntFunction<Wire.PeerAddress> addresses) {
        this(addresses, new KnownPeers());
    }

    private OrderEncoder(IntFunction<Wire.PeerAddress> addresses, KnownPeers knownPeers) {
        this.addresses = addresses;
        this.knownPeers = knownPeers;
    }

    /** One for another quantity of the same agent, which needs each address only once. */
    public OrderEncoder sibling() {
        return new OrderEncoder(addresses, knownPeers);
    }

    /** Writes the order for a wave. The scale is what the agent multiplies its readings by. */
    public Wire.Order encode(Order order, long wave, double scale) {
        Wire.Order.Builder wire = Wire.Order.newBuilder()
                .setSkipped((int) (wave - lastWave - 1))
                .setAction(order.action())
                .setBudget(order.budget());
        lastWave = wave;
        for (int peer : order.peers()) {
            wire.addPeers(peer);
            if (knownPeers.add(peer)) {
                wire.addAddresses(addresses.apply(peer));
            }
        }
        for (int number : order.numbers()) {
            wire.addNumbers(number);
        }
        if (order.noise() > 0) {
            wire.setNoiseLevel(Levels.of(order.noise()));
        }
        if (order.gap() > 0) {
            wire.setGapLevel(Levels.of(order.gap()));
        }
        if (order.gain() != 1) {
            wire.setGainLevel(Levels.of(order.gain()));
        }
        if (scale != lastScale) {
            lastScale = scale;
            wire.setScale(scale);
        }
        Order.Span span = order.span();
        if (span != null) {
            wire.setSpan(Wire.Span.newBuilder().setLength(span.length()).setGain(span.gain()));
        }
        if (!order.probes().isEmpty() && order.probes().equals(lastProbes)) {
            wire.setSameProbes(true);
        } else if (!order.probes().isEmpty()) {
            lastProbes = order.probes();
            order.probes().forEach(probe -> wire.addProbes(encode(probe)));
        }
        return wire.build();
    }

    private static Wire.Probe.Builder encode(Probe probe) {
        Wire.Probe.Builder wire = Wire.Probe.newBuilder()
                .setSubject(Wire.Probe.Subject.valueOf(probe.subject().name()))
                .setBuckets(probe.buckets())
                .setSalt(probe.salt());
        return probe.noise() > 0 ? wire.setNoiseLevel(Levels.of(probe.noise())) : wire;
    }
}
