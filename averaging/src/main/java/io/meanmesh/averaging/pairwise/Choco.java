package io.meanmesh.averaging.pairwise;

import io.meanmesh.averaging.audit.Probe;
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
import io.meanmesh.averaging.schedule.Matchings;
import io.meanmesh.averaging.signal.Vectors;
import io.meanmesh.averaging.theory.Consensus;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * CHOCO-Gossip (Koloskova, Stich and Jaggi, 2019), as a baseline. In each step every node describes to its neighbours
 * how its estimate differs from their copy of it, and then moves by a weighted sum of the differences between copies.
 *
 * <p>Links are point to point, so a step costs a description for each neighbour. To be fair to it on a dense graph, it
 * runs on a sparse, random part of the graph.
 */
public final class Choco implements Protocol {
    /**
     * A description's error as a share of what it describes, which is 1 − δ in their paper. From a coarse search on
     * white and smooth signals.
     */
    private static final double NOISE_RATIO = 0.3;

    /** The random matchings that make up the sparse part of a dense graph. From the same search. */
    private static final int OVERLAY_DEGREE = 5;

    /**
     * The only action. The numbers are, for each peer, the larger of the two nodes' degrees. The noise is a cap on a
     * description's error, and the gain is the step size γ.
     */
    private static final int STEP = 1;

    /** A graph with more edges than this for each node, a mean degree over 6, counts as dense. */
    private static final long MAX_EDGES_PER_NODE = 3;

    /** Scales the step size each time that progress stops. From the same search. */
    private static final double BACK_OFF_FACTOR = 0.7;

    /** If steps this short make no progress, their length is not the cause, and the block gives up. */
    private static final double MIN_DAMPING = 0.1;

    /** A first estimate of the bits a sample in one round. Measured costs replace it. */
    private static final double BITS_PER_SAMPLE = 2.5;

    @Override
    public String name() {
        return "choco";
    }

    @Override
    public Steering steer(Graph graph, Method method, Target target) {
        target.refuseFixedPlan();
        Graph overlay = overlay(graph, method.seed());
        List<Edge> all = overlay.edges();
        return new PairSteering(overlay, method, new ChocoExchange(overlay), () -> seed -> (maxEdges, gaps) -> all);
    }

    @Override
    public Role role(int nodes) {
        return new ChocoRole();
    }

    /** The part of a network that the protocol runs on. */
    public static Graph overlay(Graph graph, long seed) {
        return graph.edgeCount() > MAX_EDGES_PER_NODE * graph.size()
                ? Matchings.overlay(graph, OVERLAY_DEGREE, seed)
                : graph;
    }

    private static final class ChocoExchange implements Exchange {
        private final Graph overlay;
        private final Consensus consensus;
        /** Scales the step size, and its cube scales the cap on the error. It starts at 1, and only falls. */
        private double damping = 1;

        ChocoExchange(Graph overlay) {
            this.overlay = overlay;
            consensus = new Consensus(overlay);
        }

        /**
         * Their proof holds for short steps. Long ones are much quicker when stable, so steps start long and shrink.
         */
        @Override
        public boolean backOff() {
            damping *= BACK_OFF_FACTOR;
            return damping > MIN_DAMPING;
        }

        @Override
        public List<Order> orders(List<Edge> edges, WaveContext context) {
            Probe probe = context.sketches().probeAfter(context.sketches().typicalGap());
            double maxNoise = NOISE_RATIO * context.sketches().typicalGap() * damping * damping * damping;
            double gain = damping * consensus.gain(context.sketches().vectors());
            List<Order> orders = new ArrayList<>();
            for (int node = 0; node < overlay.size(); node++) {
                int self = node;
                int degree = overlay.degree(node);
                int[] peers = IntStream.range(0, degree)
                        .map(i -> overlay.neighbour(self, i))
                        .toArray();
                orders.add(Order.of(node, STEP, peers)
                        .withNumbers(Arrays.stream(peers)
                                .map(peer -> Math.max(degree, overlay.degree(peer)))
                                .toArray())
                        .sending(degree * context.maxBits(), maxNoise)
                        .withGain(gain)
                        .probing(probe));
            }
            return orders;
        }

        @Override
        public double efficiency() {
            return 1.0 / Math.max(2, 2 * overlay.edgeCount() / overlay.size());
        }

        @Override
        public double bitsPerSample() {
            return BITS_PER_SAMPLE;
        }
    }

    private static final class ChocoRole implements Role {
        /** For each neighbour, its copy of this node's estimate. */
        private final Map<Integer, double[]> ownCopies = new HashMap<>();

        /** For each neighbour, this node's copy of that neighbour's estimate. */
        private final Map<Integer, double[]> peerCopies = new HashMap<>();

        private double[] estimate = {};
        private int pendingPeers;

        @Override
        public void begin(double[] readings) {
            estimate = readings;
            ownCopies.clear();
            peerCopies.clear();
        }

        @Override
        public double[] estimate() {
            return estimate;
        }

        @Override
        public void obey(Order order, Talk talk) {
            pendingPeers = order.peers().length;
            for (int peer : order.peers()) {
                double[] difference = Vectors.minus(estimate, copy(ownCopies, peer));
                double noise = Math.min(order.noise(), NOISE_RATIO * Vectors.meanSquare(difference));
                Request request = Request.of(noise).atMost(order.budget() / order.peers().length);
                Vectors.addInPlace(copy(ownCopies, peer), 1, talk.say(peer, difference, request, null));
                talk.hear(peer, null, null, received -> {
                    Vectors.addInPlace(copy(peerCopies, peer), 1, received);
                    if (--pendingPeers == 0) {
                        move(order);
                    }
                });
            }
        }

        /** Takes the step, with Metropolis weights, which are the same at both ends of an edge. */
        private void move(Order order) {
            for (int i = 0; i < order.peers().length; i++) {
                int peer = order.peers()[i];
                estimate = Vectors.plus(
                        estimate,
                        order.gain() / (1 + order.numbers()[i]),
                        Vectors.minus(copy(peerCopies, peer), copy(ownCopies, peer)));
            }
        }

        private double[] copy(Map<Integer, double[]> copies, int peer) {
            return copies.computeIfAbsent(peer, newPeer -> new double[estimate.length]);
        }
    }
}
