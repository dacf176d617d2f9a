package io.meanmesh.proto.message;

import io.meanmesh.averaging.audit.Probe;
import io.meanmesh.averaging.protocol.Order;
import io.meanmesh.proto.wire.Wire;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntUnaryOperator;

/** Reads one agent's orders in one epoch, and fills in what {@link OrderEncoder} left out. */
public final class OrderDecoder {
    private static final int[] NONE = {};

    private final int node;
    private final Consumer<Wire.PeerAddress> addresses;
    private List<Probe> lastProbes = List.of();
    private long wave;
    private double scale = 1;

    /** The consumer receives each peer's address, when an order first names that peer. */
    public OrderDecoder(int node, Consumer<Wire.PeerAddress> addresses) {
        this.node = node;
        this.addresses = addresses;
    }

    public Order decode(Wire.Order wire) {
        List<Probe> probes = wire.getSameProbes() ? lastProbes : probes(wire);
        if (!probes.isEmpty()) {
            lastProbes = probes;
        }
        wave += wire.getSkipped() + 1L;
        scale = wire.hasScale() ? wire.getScale() : scale;
        wire.getAddressesList().forEach(addresses);
        return new Order(
                node,
                wire.getAction(),
                ints(wire.getPeersCount(), wire::getPeers),
                ints(wire.getNumbersCount(), wire::getNumbers),
                wire.getBudget(),
                wire.hasNoiseLevel() ? Levels.value(wire.getNoiseLevel()) : 0,
                wire.hasGapLevel() ? Levels.value(wire.getGapLevel()) : 0,
                wire.hasGainLevel() ? Levels.value(wire.getGainLevel()) : 1,
                wire.hasSpan()
                        ? new Order.Span(
                                wire.getSpan().getLength(), wire.getSpan().getGain())
                        : null,
                probes);
    }

    /** The wave of the latest order; 0 before the first. */
    public long wave() {
        return wave;
    }

    /** What readings are multiplied by, as of the latest order. */
    public double scale() {
        return scale;
    }

    private static Probe decode(Wire.Probe probe) {
        return new Probe(
                Probe.Subject.valueOf(probe.getSubject().name()),
                probe.getBuckets(),
                probe.getSalt(),
                probe.hasNoiseLevel() ? Levels.value(probe.getNoiseLevel()) : 0);
    }

    private static List<Probe> probes(Wire.Order wire) {
        Probe[] probes = new Probe[wire.getProbesCount()];
        Arrays.setAll(probes, i -> decode(wire.getProbes(i)));
        return List.of(probes);
    }

    private static int[] ints(int count, IntUnaryOperator value) {
        int[] values = count == 0 ? NONE : new int[count];
        Arrays.setAll(values, value);
        return values;
    }
}
