package io.meanmesh.examples;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.live.Belief;
import io.meanmesh.averaging.live.LiveNode;
import io.meanmesh.averaging.live.LiveProtocol;
import io.meanmesh.averaging.live.LiveRole;
import io.meanmesh.averaging.live.Neighbour;
import io.meanmesh.averaging.live.Trend;
import io.meanmesh.averaging.signal.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * {@code --protocol push-sum} (Kempe, Dobra and Gehrke, 2003). A node holds a sum and a weight, and their ratio is its
 * estimate. While neighbours' estimates differ from its own, it pushes a share of both to one of them at random.
 *
 * <p>A link's two channels carry all that has been pushed over it so far. Both ends hold those totals bit for bit, so
 * rounding loses nothing, and the sums of all nodes always add up to their present readings.
 */
public final class PushSumProtocol implements LiveProtocol {
    private static final int SUM = 0;
    private static final int WEIGHT = 1;

    /** A push is rounded to this part of its weight, and an estimate to this part of the band. */
    private static final double ROUNDING = 0.25;

    /** A link carries three beliefs. */
    private static final double BUDGET_SHARE = 1.0 / 3;

    /** A node with no weight takes its turn with this much, and owes it. */
    private static final double LEAST_PUSH = 1e-3;

    private final double share;

    public PushSumProtocol() {
        this(0.5);
    }

    private PushSumProtocol(double share) {
        this.share = share;
    }

    @Override
    public String name() {
        return "push-sum";
    }

    @Override
    public Map<String, Double> parameters() {
        return Map.of("share", share);
    }

    @Override
    public LiveProtocol with(String parameter, double value) {
        if (value < 0.1 || value > 0.7) {
            throw new BadSettingException("it must be from 0.1 to 0.7");
        }
        return new PushSumProtocol(value);
    }

    @Override
    public Graph edges(Graph network, long seed) {
        return network;
    }

    @Override
    public int channels(int nodeLimit) {
        return 2;
    }

    /** A total must not run on by a slope. */
    @Override
    public Trend trend() {
        return new Trend(0, 1, 0);
    }

    @Override
    public LiveRole start(LiveNode node) {
        return new PushSumNode(node, share);
    }

    /** A neighbour, and the totals that it has been pushed. */
    private static final class Link {
        final Neighbour neighbour;
        final Belief sum;
        final Belief weight;

        /** The weight that the neighbour had pushed here, as of the last push to it. */
        double[] heardAtPush = {};

        Link(LiveNode node, Neighbour neighbour, Belief shown) {
            this.neighbour = neighbour;
            sum = node.newBelief(BUDGET_SHARE);
            weight = node.newBelief(BUDGET_SHARE);
            neighbour.share(shown);
            neighbour.share(SUM, sum);
            neighbour.share(WEIGHT, weight);
        }

        /** The two ends take turns, so that a busy or dead neighbour does not drain a node of its weight. */
        boolean isAnswered() {
            return !Arrays.equals(heardAtPush, neighbour.heard(WEIGHT).values());
        }
    }

    private static final class PushSumNode implements LiveRole {
        private final LiveNode node;
        private final double share;
        private final Belief shown;
        private final List<Link> links;
        private boolean pushed;

        PushSumNode(LiveNode node, double share) {
            this.node = node;
            this.share = share;
            shown = node.newBelief(BUDGET_SHARE);
            links = node.neighbours().stream()
                    .map(neighbour -> new Link(node, neighbour, shown))
                    .toList();
        }

        @Override
        public void update() {
            double[] estimate = estimate();
            shown.follow(estimate, ROUNDING * node.band());
            List<Link> due = links.stream()
                    .filter(link -> link.isAnswered() && isApart(link))
                    .toList();
            pushed = !due.isEmpty() && push(due.get(node.random().nextInt(due.size())), estimate);
        }

        @Override
        public boolean isUnfinished() {
            return pushed;
        }

        /** With no weight there is no ratio, and the estimate stays where it was. */
        @Override
        public double[] estimate() {
            return each(i -> node.totalWeights()[i] == 0 || weight(i) == 0 ? shown.values()[i] : sum(i) / weight(i));
        }

        private boolean isApart(Link link) {
            double[] other = link.neighbour.heard().values();
            return rms(each(i -> node.totalWeights()[i] == 0 ? 0 : shown.values()[i] - other[i])) > node.band();
        }

        /** The sum that goes is that of the weight as it was rounded, so a push leaves the estimate where it is. */
        private boolean push(Link link, double[] estimate) {
            double[] before = link.weight.values().clone();
            double[] wanted = each(i -> weight(i) == 0 ? LEAST_PUSH : share * weight(i));
            if (!link.weight.follow(Vectors.plus(before, 1, wanted), ROUNDING * rms(wanted))) {
                return false;
            }
            double[] weight = Vectors.minus(link.weight.values(), before);
            link.sum.follow(
                    each(i -> link.sum.values()[i] + estimate[i] * weight[i]), ROUNDING * node.band() * rms(wanted));
            link.heardAtPush = link.neighbour.heard(WEIGHT).values().clone();
            return true;
        }

        private double[] each(IntToDoubleFunction ofSample) {
            return IntStream.range(0, node.readings().length)
                    .mapToDouble(ofSample)
                    .toArray();
        }

        private static double rms(double[] values) {
            return Math.sqrt(Vectors.meanSquare(values));
        }

        private double sum(int sample) {
            double sum = node.weights()[sample] * node.readings()[sample];
            for (Link link : links) {
                sum += link.neighbour.heard(SUM).values()[sample] - link.sum.values()[sample];
            }
            return sum;
        }

        private double weight(int sample) {
            double weight = node.weights()[sample];
            for (Link link : links) {
                weight += link.neighbour.heard(WEIGHT).values()[sample]
                        - link.weight.values()[sample];
            }
            return weight;
        }
    }
}
