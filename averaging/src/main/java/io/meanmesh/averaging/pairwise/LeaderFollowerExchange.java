package io.meanmesh.averaging.pairwise;

import io.meanmesh.averaging.audit.Probe;
import io.meanmesh.averaging.audit.Regression;
import io.meanmesh.averaging.graph.Edge;
import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Order;
import java.util.ArrayList;
import java.util.List;

/**
 * An exchange in which one node, the leader, sends first, and the follower replies. A subclass chooses the errors of
 * the two descriptions, and this class adds side information. An order's action is a set of the flags below.
 */
abstract class LeaderFollowerExchange implements Exchange {
    /** The node sends first. */
    static final int LEAD = 1;

    /** The node replies. */
    static final int FOLLOW = 2;
    /** Predict from the vector that this pair stored in its last round, and store a new one. */
    static final int USE_REFERENCE = 4;
    /** Use no side information at all. */
    static final int NO_SIDE_INFORMATION = 8;
    /** A flag whose meaning each protocol defines for itself. */
    static final int VARIANT = 16;
    /** The follower's guess is its estimate times a gain, which its order gives as a multiple of this. */
    static final double GAIN_UNIT = 1.0 / 64;

    /**
     * A node stores one vector for each link, so only nodes with at most this many links do. It bounds their memory.
     */
    private static final int MAX_DEGREE_FOR_REFERENCES = 32;

    /**
     * The follower's estimate serves as the guess unscaled if the leader's power is this many times the gap. A gain
     * could then remove little more.
     */
    private static final double CLOSE_GUESS_RATIO = 8;

    /**
     * Otherwise a scaled guess is offered if it leaves less than this share of the power, saving a quarter of a bit a
     * sample. The codec decides whether that pays.
     */
    private static final double MAX_RESIDUAL_SHARE = 0.7;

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

    /** The parameters for a pair with this mean square between its estimates. */
    abstract ExchangeParameters parameters(double gap, WaveContext context);

    @Override
    public final List<Order> orders(List<Edge> edges, WaveContext context) {
        // Cosets suit a difference that is like noise. Smooth signals differ in spikes, and are cheap anyway.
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
                if (gap < regression.power() / CLOSE_GUESS_RATIO) {
                    lead = lead.withGap(gap);
                } else if (regression.residual() < regression.power() * MAX_RESIDUAL_SHARE
                        && Math.abs(units) < Short.MAX_VALUE) {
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
