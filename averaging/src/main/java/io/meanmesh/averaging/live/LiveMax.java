package io.meanmesh.averaging.live;

import io.meanmesh.averaging.protocol.Target;
import java.util.Arrays;
import java.util.function.ToIntFunction;

/**
 * The largest reading, over {@link LiveTree}'s tree and with its bands for a bound. A subtree that is well below the
 * maximum says nothing, however it moves.
 *
 * @param bound the error that no estimate exceeds
 */
public record LiveMax(double bound) implements LiveProtocol {
    private static final LiveTree TREE = new LiveTree();

    @Override
    public String name() {
        return TREE.name();
    }

    @Override
    public boolean boundsError() {
        return true;
    }

    @Override
    public Tuning tune(int[] parents, Target target) {
        return TREE.tune(parents, target);
    }

    @Override
    public LiveRole start(LiveNode node) {
        return new MaxNode(node, bound);
    }

    /** Whether a belief may stay: the maximum cannot rest on it, and its true value is not above the maximum. */
    static boolean isHarmless(double value, double believed, double maximum, double bound) {
        return value <= maximum && believed < maximum - bound;
    }

    private static final class MaxNode implements ExtremeRole {
        private final LiveNode node;
        private final double bound;
        private final Belief subtree;
        private final Belief maximum;

        MaxNode(LiveNode node, double bound) {
            this.node = node;
            this.bound = bound;
            subtree = node.newBelief();
            Neighbour parent = node.parent();
            maximum = parent == null ? subtree : parent.heard();
            if (parent != null) {
                parent.share(subtree);
            }
            node.children().forEach(child -> child.share(maximum));
        }

        @Override
        public void update() {
            double[] largest = new double[node.readings().length];
            Arrays.setAll(largest, this::largestBelow);
            for (int i = 0; i < largest.length && node.parent() != null && maximum.known() && subtree.known(); i++) {
                double believed = subtree.values()[i];
                largest[i] = isHarmless(largest[i], believed, maximum.values()[i], bound) ? believed : largest[i];
            }
            subtree.follow(largest, node.band());
        }

        /** NaN if no one has a reading. */
        private double largestBelow(int sample) {
            double largest = node.weights()[sample] > 0 ? node.readings()[sample] : Double.NaN;
            for (Neighbour child : node.children()) {
                double heard = child.heard().values()[sample];
                largest = child.heard().known() && child.weights()[sample] > 0 && !(heard <= largest) ? heard : largest;
            }
            return largest;
        }

        @Override
        public void candidates(int sample, ToIntFunction<Neighbour> named, Candidates candidates) {
            if (node.weights()[sample] > 0) {
                candidates.offer(node.number(), node.readings()[sample]);
            }
            for (Neighbour child : node.children()) {
                if (child.heard().known() && child.weights()[sample] > 0) {
                    candidates.offer(named.applyAsInt(child), child.heard().values()[sample]);
                }
            }
        }

        @Override
        public double least(int sample) {
            double believed = subtree.values()[sample];
            return maximum.known() && believed < maximum.values()[sample] - bound
                    ? Double.NEGATIVE_INFINITY
                    : believed - node.band();
        }

        @Override
        public double[] estimate() {
            return maximum.values();
        }

        @Override
        public Belief commonEstimate() {
            return maximum;
        }

        /** A maximum's error is no sum over nodes, so it is not audited. Its bands hold the bound. */
        @Override
        public double[] errorShare() {
            return new double[node.readings().length];
        }
    }
}
