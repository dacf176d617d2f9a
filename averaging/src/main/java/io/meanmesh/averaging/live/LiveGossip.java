package io.meanmesh.averaging.live;

import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.protocol.Target;
import io.meanmesh.averaging.schedule.Matchings;
import io.meanmesh.averaging.signal.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A node's estimate is its reading plus a flow on each edge, which the two ends hold with opposite signs (Flow
 * Updating: Jesus, Baquero and Almeida, 2009).
 *
 * <p>Each end of an edge writes one belief, so neither has to wait for the other. The difference of the two, times a
 * gain, is the flow. Their sum is the edge's potential, at which both ends' estimates should be. A node that is a band
 * away from a potential raises or lowers its own belief, which moves the potential and its estimate towards each other.
 */
public final class LiveGossip implements LiveProtocol {
    /**
     * Each edge costs heartbeats and corrections, so a network with a higher mean degree runs on a random part of
     * itself.
     */
    private static final int MAX_DEGREE = 6;

    /** The random matchings that make up that part. With fewer, its paths grow long. */
    private static final int OVERLAY_DEGREE = 4;

    /**
     * The gain is this times a power of the tree's height: on a long network, large flows must build up in few
     * corrections.
     */
    private static final double GAIN_PER_HEIGHT = 0.7;

    private static final double GAIN_EXPONENT = 0.75;

    /** It falls as this power of a block's length, down to a share: a block's gaps are larger, and more local. */
    private static final double BLOCK_EXPONENT = -0.06;

    private static final double MIN_GAIN_SHARE = 0.85;

    /**
     * The first band is the RMSE times this, over the square root of the tree's height, as the gaps along a path add
     * up.
     */
    private static final double FIRST_BAND = 0.9;

    private static final double MAX_WIDENING = 9;

    /** The share of a gap that one correction closes. Both ends may correct at once, and over 1 the flows diverge. */
    private static final double RELAXATION = 0.99;

    /**
     * A node with less weight than this would swing too far on its flows, so it takes its estimate from the potentials
     * too.
     */
    private static final double MIN_WEIGHT = 0.25;

    /** The share of a gap that such a node closes. */
    private static final double LIGHT_RELAXATION = 0.7;

    /**
     * In a block of several samples, large gaps go first: closing them moves the small ones anyway. A gap of under so
     * many bands waits, and that limit falls at each update: faster where updates are slow, so that it is gone in time.
     */
    private static final double FIRST_PATIENCE = 16;

    private static final double PATIENCE_DECAY = 0.945;

    /**
     * Two nodes can undo each other's smallest correction for ever. So each time in a block that a node turns a belief
     * back by under {@link #SMALL_BANDS}, its band widens by this factor, until the block ends.
     */
    private static final double REVERSAL_SLACK = 1.01;

    private static final double SMALL_BANDS = 2;

    @Override
    public String name() {
        return "live-gossip";
    }

    @Override
    public Graph edges(Graph network, long seed) {
        return 2 * network.edgeCount() > (long) MAX_DEGREE * network.size()
                ? Matchings.overlay(network, (int) OVERLAY_DEGREE, seed)
                : network;
    }

    @Override
    public Tuning tune(int[] parents, Target target) {
        return tune(parents, target, 1);
    }

    @Override
    public Tuning tune(int[] parents, Target target, int blockLength) {
        double share = Math.max(MIN_GAIN_SHARE, StrictMath.pow(blockLength, BLOCK_EXPONENT));
        int height = Math.max(1, Tuning.height(parents));
        double[] bands = Vectors.filled(parents.length, FIRST_BAND / Math.sqrt(height));
        return new Tuning(bands, MAX_WIDENING, share * GAIN_PER_HEIGHT * StrictMath.pow(height, GAIN_EXPONENT));
    }

    @Override
    public Trend trend() {
        return Trend.GENTLE;
    }

    @Override
    public LiveRole start(LiveNode node) {
        return new GossipNode(node);
    }

    private static final class Flow {
        final Belief own;
        final Belief other;

        /** What the last correction of this block changed; empty before the first. */
        double[] lastChange = {};

        Flow(Belief own, Belief other) {
            this.own = own;
            this.other = other;
        }
    }

    private static final class GossipNode implements LiveRole {
        private final LiveNode node;
        private final List<Flow> flows = new ArrayList<>();

        private boolean unfinished;

        /** The block of the last update, and the bands up to which a gap then had to wait. */
        private long block = -1;

        private double patience;

        /** See {@link #REVERSAL_SLACK}. */
        private double slack = 1;

        GossipNode(LiveNode node) {
            this.node = node;
            for (Neighbour neighbour : node.neighbours()) {
                Belief own = node.newBelief();
                neighbour.share(own);
                flows.add(new Flow(own, neighbour.heard()));
            }
        }

        /** Corrects the edge with the widest gap first, as that often brings the others within their bands. */
        @Override
        public void update() {
            double band = IntStream.range(0, node.weights().length)
                    .mapToDouble(this::band)
                    .min()
                    .orElseThrow();
            for (int step = 0; step < node.slowdown(); step++) {
                patience *= PATIENCE_DECAY;
            }
            if (node.block() != block) {
                block = node.block();
                patience = node.readings().length > 1 && !node.hasBudget() ? FIRST_PATIENCE : 0;
                slack = 1;
                flows.forEach(flow -> flow.lastChange = new double[0]);
            }
            for (int turn = 0; turn < flows.size(); turn++) {
                double[] estimate = fromOrigin();
                Flow widest = flows.get(0);
                double[] gap = gap(widest, estimate);
                for (Flow flow : flows.subList(1, flows.size())) {
                    double[] other = gap(flow, estimate);
                    if (Vectors.dot(other, other) > Vectors.dot(gap, gap)) {
                        widest = flow;
                        gap = other;
                    }
                }
                if (!correct(widest, gap, slack * band)) {
                    return;
                }
            }
        }

        /** Returns whether it has sent a correction. */
        private boolean correct(Flow flow, double[] gap, double band) {
            double[] change = new double[gap.length];
            Arrays.setAll(change, i -> gap[i] * step(i));
            double size = Math.sqrt(Vectors.meanSquare(change));
            boolean waits = size > band && size < patience * band;
            double[] before = flow.own.values();
            boolean sent = !waits && flow.own.follow(Vectors.plus(before, 1, change), band);
            unfinished = waits || sent;
            if (sent) {
                // Not the change that was wanted: most of that may be too fine to send, and stay from turn to turn.
                double[] made = Vectors.minus(flow.own.values(), before);
                boolean turns = flow.lastChange.length > 0 && Vectors.dot(made, flow.lastChange) < 0;
                slack *= turns && size < SMALL_BANDS * band && slack < SMALL_BANDS ? REVERSAL_SLACK : 1;
                flow.lastChange = made;
            }
            return sent;
        }

        /** A correction closes only a part of its gap, and the neighbour may pass it on without an answer. */
        @Override
        public boolean isUnfinished() {
            return unfinished;
        }

        @Override
        public double[] estimate() {
            double[] estimate = fromOrigin();
            Arrays.setAll(estimate, i -> node.origin() + estimate[i]);
            return estimate;
        }

        /** The estimate less the origin. Levels are on that scale, so that beliefs of 0 are a good start. */
        private double[] fromOrigin() {
            double[] estimate = mass();
            for (int i = 0; i < estimate.length; i++) {
                double weight = weight(i);
                for (int edge = 0; edge < flows.size() && weight(i) < MIN_WEIGHT; edge++) {
                    estimate[i] += node.gain() * potential(flows.get(edge), i);
                    weight += node.gain();
                }
                estimate[i] /= weight;
            }
            return estimate;
        }

        /** The flows cancel in the sum over all nodes, so with equal weights this is exactly 0. */
        @Override
        public double[] errorShare() {
            double[] share = fromOrigin();
            double[] mass = mass();
            Arrays.setAll(share, i -> share[i] / node.nodes() - mass[i] / totalWeight(i));
            return share;
        }

        /** The weighted reading, and all that has flowed in. */
        private double[] mass() {
            double[] mass = new double[node.readings().length];
            for (int i = 0; i < mass.length; i++) {
                mass[i] = weight(i) * (node.readings()[i] - node.origin());
                for (Flow flow : flows) {
                    mass[i] += node.gain() * (flow.other.values()[i] - flow.own.values()[i]);
                }
            }
            return mass;
        }

        /**
         * How far a belief is moved for each unit of gap. The potential follows it, and the estimate comes to meet it.
         */
        private double step(int sample) {
            double weight = weight(sample);
            return weight < MIN_WEIGHT ? LIGHT_RELAXATION : RELAXATION / (1 + node.gain() / weight);
        }

        /** A light node's gaps hold back some of the sum, which matters more the less weight there is in all. */
        private double band(int sample) {
            double total = totalWeight(sample);
            return node.band()
                    * step(sample)
                    * (weight(sample) < MIN_WEIGHT && total > 0 ? total / node.nodes() / 2 : 1);
        }

        /** The gain suits weights near 1. With much less weight in all, gaps take thousands of rounds to close. */
        private double weight(int sample) {
            return node.weightScale(sample) * node.weights()[sample];
        }

        private double totalWeight(int sample) {
            return node.weightScale(sample) * node.totalWeights()[sample];
        }

        private static double[] gap(Flow flow, double[] estimate) {
            double[] gap = new double[estimate.length];
            for (int i = 0; i < gap.length; i++) {
                gap[i] = estimate[i] - potential(flow, i);
            }
            return gap;
        }

        private static double potential(Flow flow, int sample) {
            return flow.own.values()[sample] + flow.other.values()[sample];
        }
    }
}
