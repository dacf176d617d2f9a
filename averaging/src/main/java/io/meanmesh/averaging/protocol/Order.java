package io.meanmesh.averaging.protocol;

import io.meanmesh.averaging.audit.Probe;
import io.meanmesh.averaging.codec.Request;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What one node is to do in one wave. Beyond the budget, span and probes, the fields mean what its protocol says.
 *
 * @param action what to do; {@link #REST} for nothing but the span and the probes
 * @param peers the neighbours concerned. A node may also talk to those named in earlier orders.
 * @param numbers whole numbers of the protocol's own
 * @param budget the most bits that the node may send under this order
 * @param noise the mean square error for descriptions to aim at
 * @param gap the mean square by which a receiver's guess is thought to miss; 0 for no side information
 * @param gain a factor; 1 unless set
 * @param span if present, the node first starts the block afresh
 * @param probes sketches to report when done
 */
public record Order(
        int node,
        int action,
        int[] peers,
        int[] numbers,
        long budget,
        double noise,
        double gap,
        double gain,
        @Nullable Span span,
        List<Probe> probes) {
    public static final int REST = 0;

    private static final int[] NONE = {};

    /** The protocol runs on a block's first {@code length} samples. The rest are estimated as gain × own reading. */
    public record Span(int length, double gain) {}

    public static Order of(int node, int action, int... peers) {
        return new Order(node, action, peers, NONE, 0, 0, 0, 1, null, List.of());
    }

    /** The first of the peers. */
    public int peer() {
        return peers[0];
    }

    /** A request for this order's noise, budget and gap. */
    public Request request() {
        return new Request(noise, budget, false, gap);
    }

    /** The same order, with this budget in bits and this mean square error for its descriptions. */
    public Order sending(long bits, double meanSquare) {
        return new Order(node, action, peers, numbers, bits, meanSquare, gap, gain, span, probes);
    }

    public Order withNumbers(int... values) {
        return new Order(node, action, peers, values, budget, noise, gap, gain, span, probes);
    }

    public Order withGap(double meanSquare) {
        return new Order(node, action, peers, numbers, budget, noise, meanSquare, gain, span, probes);
    }

    public Order withGain(double factor) {
        return new Order(node, action, peers, numbers, budget, noise, gap, factor, span, probes);
    }

    public Order withSpan(Span restart) {
        return new Order(node, action, peers, numbers, budget, noise, gap, gain, restart, probes);
    }

    public Order probing(Probe... requested) {
        return new Order(node, action, peers, numbers, budget, noise, gap, gain, span, List.of(requested));
    }
}
