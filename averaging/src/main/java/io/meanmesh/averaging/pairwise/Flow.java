package io.meanmesh.averaging.pairwise;

import io.meanmesh.averaging.codec.Request;
import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Order;
import io.meanmesh.averaging.protocol.Protocol;
import io.meanmesh.averaging.protocol.Role;
import io.meanmesh.averaging.protocol.Steering;
import io.meanmesh.averaging.protocol.Talk;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.signal.Vectors;

/**
 * Gossip that conserves the sum. The leader describes its estimate coarsely. The follower describes a flow that would
 * close the gap it now sees, and both apply that same decoded flow, with opposite signs. No error ever enters the sum,
 * so every exchange can be coarse, however small the target is.
 */
public final class Flow implements Protocol {
    /**
     * The leader's error, as a share of the gap: a quantizer step of 1.3 standard deviations. A larger share makes
     * rounds cheaper, and takes more of them.
     */
    private static final double LEAD_NOISE = 0.14;
    /** The flow's error, as a share of its power, with the same trade-off. */
    private static final double FLOW_NOISE = 0.11;
    /**
     * On the sparsest graphs a pair moves 1 + this times as far as its midpoint, which speeds up the slow modes, as in
     * over-relaxation. It must stay under 1 to converge.
     */
    private static final double OVERSHOOT = 0.75;
    /** For smooth signals, the cap on the leader's error, as a multiple of the gap at which the block will end. */
    private static final double SMOOTH_LEAD_NOISE = 2;

    /** The same for the flow. */
    private static final double SMOOTH_FLOW_NOISE = 3;

    /** The share of a gap that a round removes: about (1 − FLOW_NOISE) / (1 + LEAD_NOISE). */
    private static final double EFFICIENCY = 0.78;

    /** A first estimate of the bits a sample in one round. Measured costs replace it. */
    private static final double BITS_PER_SAMPLE = 3.2;

    @Override
    public String name() {
        return "flow";
    }

    @Override
    public Steering steer(Graph graph, Method method, Target target) {
        target.refuseFixedPlan();
        return new PairSteering(graph, method, new FlowExchange(graph, method));
    }

    @Override
    public Role role(int nodes) {
        return new FlowRole();
    }

    /** Sets VARIANT to ask for an unbiased description from the leader. */
    private static final class FlowExchange extends LeaderFollowerExchange {
        FlowExchange(Graph graph, Method method) {
            super(graph, method);
        }

        @Override
        ExchangeParameters parameters(double gap, WaveContext context) {
            double stepShare = (1 + OVERSHOOT * context.sparseness()) / 2;
            // Pairs with more to gain than most are worth more bits.
            double weightedGap = Math.sqrt(gap * context.sketches().typicalGap());
            double lead = LEAD_NOISE * weightedGap;
            if (context.smooth()) {
                // Few coefficients matter, so all that do are described at once, down to where the block will end.
                double flow = Math.min(2 * FLOW_NOISE * weightedGap, SMOOTH_FLOW_NOISE * context.finalGap());
                return new ExchangeParameters(
                        Math.min(lead, SMOOTH_LEAD_NOISE * context.finalGap()),
                        flow * stepShare * stepShare,
                        stepShare,
                        false);
            }
            // The leader's description is unbiased, so least squares shrinks the gap that the follower sees.
            return new ExchangeParameters(
                    lead, FLOW_NOISE * weightedGap * stepShare * stepShare, stepShare * gap / (gap + lead), true);
        }

        @Override
        public double efficiency() {
            return EFFICIENCY;
        }

        @Override
        public double bitsPerSample() {
            return BITS_PER_SAMPLE;
        }
    }

    private static final class FlowRole extends PairRole {
        @Override
        void lead(Order order, Talk talk) {
            Request request =
                    has(order, LeaderFollowerExchange.VARIANT) ? order.request().withoutBias() : order.request();
            double[] sent = talk.say(order.peer(), estimate, request, reference(order));
            talk.hear(order.peer(), null, null, flow -> apply(order, -1, flow, sent));
        }

        @Override
        void follow(Order order, Talk talk) {
            talk.hear(order.peer(), reference(order), guess(order), received -> {
                double[] wanted = Vectors.scaled(Vectors.minus(received, estimate), order.gain());
                apply(order, 1, talk.say(order.peer(), wanted, order.request(), null), received);
            });
        }

        private void apply(Order order, int sign, double[] flow, double[] leader) {
            estimate = Vectors.plus(estimate, sign, flow);
            storeReference(order, () -> Vectors.minus(leader, flow));
        }
    }
}
