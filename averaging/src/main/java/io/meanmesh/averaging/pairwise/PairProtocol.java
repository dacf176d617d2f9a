package io.meanmesh.averaging.pairwise;

import io.meanmesh.averaging.codec.Request;
import io.meanmesh.averaging.graph.Edge;
import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Order;
import io.meanmesh.averaging.protocol.Protocol;
import io.meanmesh.averaging.protocol.Role;
import io.meanmesh.averaging.protocol.Steering;
import io.meanmesh.averaging.protocol.Talk;
import io.meanmesh.averaging.protocol.Target;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * The short way to write a protocol: say what two neighbours do when they meet. Schedules, budgets, the audit and
 * stopping come with it. Its descriptions use no side information.
 *
 * <p>One instance serves all nodes, on any thread, so it must keep no state.
 */
public abstract class PairProtocol implements Protocol {
    /** For subclasses. */
    protected PairProtocol() {}

    /** One node's side of a round. It should move the two estimates to about their midpoint. */
    protected abstract void meet(Meeting meeting);

    /**
     * Whether the two estimates always keep their sum, whatever the descriptions' errors. If so, descriptions may be
     * coarse, and the audit does not look for drift of the mean.
     */
    protected boolean conservesSum() {
        return false;
    }

    @Override
    public final Steering steer(Graph graph, Method method, Target target) {
        target.refuseFixedPlan();
        return new PairSteering(
                graph,
                method,
                new MeetingExchange(conservesSum(), method.codec().adjustable()));
    }

    @Override
    public final Role role(int nodes) {
        return new MeetingRole();
    }

    /**
     * Uses the tuning of {@link Gossip}, which a plug-in is assumed to resemble. Its real progress is then measured.
     */
    private record MeetingExchange(boolean conservesSum, boolean lossy) implements Exchange {

        @Override
        public List<Order> orders(List<Edge> edges, WaveContext context) {
            List<Order> orders = new ArrayList<>();
            for (Edge edge : edges) {
                double gap = context.sketches().between(edge.from(), edge.to());
                // A protocol that conserves the sum has no drift to limit, so its noise follows the pair's own gap.
                double noise = conservesSum
                        ? GossipTuning.NOISE_RATIO
                                / 2
                                * Math.sqrt(gap * context.sketches().typicalGap())
                        : GossipTuning.noise(context);
                for (Order order : List.of(
                        Order.of(edge.from(), LeaderFollowerExchange.LEAD, edge.to()),
                        Order.of(edge.to(), LeaderFollowerExchange.FOLLOW, edge.from()))) {
                    orders.add(order.sending(context.maxBits(), noise)
                            .probing(context.sketches().probeAfter(gap)));
                }
            }
            return orders;
        }

        @Override
        public double sumErrorPerRound(WaveContext context) {
            return lossy && !conservesSum ? GossipTuning.noise(context) / 2 : 0;
        }

        @Override
        public double efficiency() {
            return 1 - GossipTuning.NOISE_RATIO;
        }

        @Override
        public double bitsPerSample() {
            return GossipTuning.BITS_PER_SAMPLE;
        }
    }

    private final class MeetingRole implements Role {
        private double[] current = {};

        @Override
        public void begin(double[] readings) {
            current = readings;
        }

        @Override
        public double[] estimate() {
            return current;
        }

        @Override
        public void obey(Order order, Talk talk) {
            double[] before = current.clone();
            meet(new Meeting() {
                @Override
                public boolean leads() {
                    return order.action() == LeaderFollowerExchange.LEAD;
                }

                @Override
                public double[] estimate() {
                    return before;
                }

                @Override
                public double noise() {
                    return order.noise();
                }

                @Override
                public double[] say(double[] signal, double noise) {
                    return talk.say(order.peer(), signal, Request.of(noise).withoutBias(), null);
                }

                @Override
                public void hear(UnaryOperator<double[]> update) {
                    talk.hear(order.peer(), null, null, received -> current = update.apply(received));
                }
            });
        }
    }
}
