package io.meanmesh.averaging.pairwise;

import io.meanmesh.averaging.audit.Probe;
import io.meanmesh.averaging.audit.Regression;
import io.meanmesh.averaging.graph.Edge;
import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Order;
import java.util.ArrayList;
import java.util.List;

/** An exchange in which one node leads and the other replies. It adds side information to a protocol's own terms. */
abstract class LeaderFollowerExchange implements Exchange {
    /** Bits of an order's action. */
    static final int LEAD = 1;

    static final int FOLLOW = 2;
    /** Predict from what this pair last agreed on, and keep what they agree on now. */
    static final int USE_REFERENCE = 4;
    /** Use no side information at all. */
    static final int NO_SIDE_INFORMATION = 8;
    /** A protocol's own flag. */
    static final int VARIANT = 16;
    /** The follower's guess is its estimate times its order's number of these. */
    static final double GAIN_UNIT = 1.0 / 64;

    /** A node remembers one vector for each link, so only nodes with few links do. */
    private static final int MAX_DEGREE_FOR_REFERENCES = 32;

    private final Graph graph;
    private final Method method;

    /**
     * What the two ends are told.
     *
     * @param leadNoise the error of the first description
     * @param replyNoise the error of the second
     * @param gain for the follower's order
     * @param variant sets {@link #VARIANT} in both actions
     */
    record ExchangeParameters(double leadNoise, double replyNoise, double gain, boolean variant) {}

    LeaderFollowerExchange(Graph graph, Method method) {
        this.graph = graph;
        this.method = method;
    }

    /** The terms for a pair with this mean square between its estimates. */
    abstract ExchangeParameters parameters(double gap, WaveContext context);

    @Override
    public final List<Order> orders(List<Edge> edges, WaveContext context) {
        // Cosets suit a gap that is like noise. A smooth signal's has spikes, and is cheap to describe anyway.
        boolean useCosets = method.sideInformation()
                && context.block().length() > context.sketches().buckets()
                && !context.block().survey().smooth();
        List<Order> orders = new ArrayList<>();
        for (Edge edge : edges) {
            double gap = context.sketches().between(edge.from(), edge.to());
            ExchangeParameters parameters = parameters(gap, context);
            int flags = (parameters.variant() ? VARIANT : 0) | sideInformationFlags(edge);
            Probe probe = context.sketches().probeAfter(gap);
            Order lead =
                    Order.of(edge.from(), flags | LEAD, edge.to()).sending(context.maxBits(), parameters.leadNoise());
            Order follow = Order.of(edge.to(), flags | FOLLOW, edge.from())
                    .sending(context.maxBits(), parameters.replyNoise());
            if (useCosets) {
                Regression regression = context.sketches().regression(edge);
                long units = Math.round(regression.gain() / GAIN_UNIT);
                if (gap < regression.power() / 8) {
                    lead = lead.withGap(gap);
                } else if (regression.residual() < regression.power() * 0.7 && Math.abs(units) < Short.MAX_VALUE) {
                    lead = lead.withGap(regression.residual());
                    follow = follow.withNumbers((int) units);
                }
            }
            orders.add(lead.probing(probe));
            orders.add(follow.withGain(parameters.gain()).probing(probe));
        }
        return orders;
    }

    private int sideInformationFlags(Edge edge) {
        if (!method.sideInformation()) {
            return NO_SIDE_INFORMATION;
        }
        return Math.max(graph.degree(edge.from()), graph.degree(edge.to())) <= MAX_DEGREE_FOR_REFERENCES
                ? USE_REFERENCE
                : 0;
    }
}
