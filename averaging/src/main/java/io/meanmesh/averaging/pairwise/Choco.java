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
    /** A description's error, as a share of what it describes: 1 − δ in their terms. */
    private static final double NOISE_RATIO = 0.3;

    private static final int OVERLAY_DEGREE = 5;

    /** Numbers: for each peer, the larger of the two degrees. Noise: a cap on the error. Gain: γ. */
    private static final int STEP = 1;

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

    /** The part of a network that it runs on. */
    public static Graph overlay(Graph graph, long seed) {
        return graph.edgeCount() > 3L * graph.size() ? Matchings.overlay(graph, OVERLAY_DEGREE, seed) : graph;
    }

    private static final class ChocoExchange implements Exchange {
        private final Graph overlay;
        private final Consensus consensus;
        private double damping = 1;

        ChocoExchange(Graph overlay) {
            this.overlay = overlay;
            consensus = new Consensus(overlay);
        }

        /** Their proof holds for short steps. Long ones are much quicker, when they are stable. */
        @Override
        public boolean backOff() {
            damping *= 0.7;
            return damping > 0.1;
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
            return 2.5;
        }
    }

    private static final class ChocoRole implements Role {
        /** For each neighbour: its copy of this node's estimate, and this node's copy of its. */
        private final Map<Integer, double[]> ownCopies = new HashMap<>();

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

        /** Metropolis weights, which are the same at both ends of an edge. */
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
