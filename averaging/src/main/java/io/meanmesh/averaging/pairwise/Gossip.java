package io.meanmesh.averaging.pairwise;

import io.meanmesh.averaging.codec.Request;
import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.protocol.Order;
import io.meanmesh.averaging.protocol.Protocol;
import io.meanmesh.averaging.protocol.Role;
import io.meanmesh.averaging.protocol.Steering;
import io.meanmesh.averaging.protocol.Survey;
import io.meanmesh.averaging.protocol.Talk;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.signal.Vectors;
import io.meanmesh.averaging.theory.TimeSharing;

/**
 * The paper's weighted-sum gossip: both ends describe their estimates, and each takes the mean of its own and the one
 * that it received.
 */
public final class Gossip implements Protocol {

    @Override
    public String name() {
        return "gossip";
    }

    @Override
    public Steering steer(Graph graph, Method method, Target target) {
        return new PairSteering(graph, method, new GossipExchange(graph, method));
    }

    @Override
    public Role role(int nodes) {
        return new GossipRole();
    }

    /** Sets VARIANT under a fixed plan, where an order's noise is a share of the sender's power. */
    private static final class GossipExchange extends LeaderFollowerExchange {
        private final boolean lossy;
        private final boolean sideInformation;

        GossipExchange(Graph graph, Method method) {
            super(graph, method);
            lossy = method.codec().adjustable();
            sideInformation = method.sideInformation();
        }

        @Override
        ExchangeParameters parameters(double gap, WaveContext context) {
            if (context.block().target() instanceof Target.FixedPlan plan) {
                double relative = plan.localDistortion() / (1 - plan.localDistortion());
                return new ExchangeParameters(relative, relative, 1, true);
            }
            return new ExchangeParameters(GossipTuning.noise(context), GossipTuning.noise(context), 1, false);
        }

        /** Half of each of the two errors enters the sum. */
        @Override
        public double sumErrorPerRound(WaveContext context) {
            if (context.block().target() instanceof Target.FixedPlan plan) {
                Survey survey = context.block().survey();
                double power = context.sketches().spread()
                        + survey.variance() / survey.readings().size();
                return lossy ? plan.localDistortion() / (1 - plan.localDistortion()) * power / 2 : 0;
            }
            return lossy ? GossipTuning.noise(context) / 2 : 0;
        }

        @Override
        public double overhead(int nodes) {
            return TimeSharing.gossipOverhead(nodes);
        }

        @Override
        public boolean conservesSum() {
            return false;
        }

        @Override
        public double efficiency() {
            return 1 - GossipTuning.NOISE_RATIO;
        }

        @Override
        public double bitsPerSample() {
            return sideInformation ? GossipTuning.BITS_PER_SAMPLE_WITH_SIDE_INFORMATION : GossipTuning.BITS_PER_SAMPLE;
        }
    }

    private static final class GossipRole extends PairRole {
        @Override
        void lead(Order order, Talk talk) {
            double[] sent = talk.say(order.peer(), estimate, request(order), reference(order));
            talk.hear(
                    order.peer(),
                    has(order, LeaderFollowerExchange.NO_SIDE_INFORMATION) ? null : sent,
                    guess(order),
                    received -> update(order, sent, received));
        }

        @Override
        void follow(Order order, Talk talk) {
            talk.hear(order.peer(), reference(order), guess(order), received -> {
                double[] sent = talk.say(
                        order.peer(),
                        estimate,
                        request(order),
                        has(order, LeaderFollowerExchange.NO_SIDE_INFORMATION) ? null : received);
                update(order, sent, received);
            });
        }

        /** An unbiased description stands for the paper's Ŝ / (1 − d). */
        private Request request(Order order) {
            double noise = order.noise() * (has(order, LeaderFollowerExchange.VARIANT) ? power() : 1);
            return new Request(noise, order.budget(), true, order.gap());
        }

        /** The variance, so that an offset does not count as power; the mean square where there is no variance. */
        private double power() {
            double variance = Vectors.variance(estimate);
            return variance > 0 ? variance : Vectors.meanSquare(estimate);
        }

        private void update(Order order, double[] sent, double[] received) {
            estimate = midpoint(estimate, received);
            storeReference(order, () -> midpoint(sent, received));
        }

        private static double[] midpoint(double[] a, double[] b) {
            double[] middle = new double[a.length];
            for (int i = 0; i < middle.length; i++) {
                middle[i] = (a[i] + b[i]) / 2;
            }
            return middle;
        }
    }
}
