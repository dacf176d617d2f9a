package io.meanmesh.averaging.tree;

import io.meanmesh.averaging.graph.SpanningTree;
import java.util.Arrays;

/** Shares a number of bits among a tree's edges, in one direction, so that each adds about the same distortion. */
final class EdgeBitAllocator {
    /** A rough figure for smooth signals: a description has one significant coefficient for every so many bits. */
    private static final double BITS_PER_COEFFICIENT = 1.5;

    private final SpanningTree tree;
    private final int length;
    private final long maxEdgeBits;
    private final boolean white;
    private final double[] extraRates;

    /** @param white whether the sources are like the paper's, whose cheapest edges may be left silent */
    EdgeBitAllocator(SpanningTree tree, int length, long maxEdgeBits, boolean white) {
        this.tree = tree;
        this.length = length;
        this.maxEdgeBits = maxEdgeBits;
        this.white = white;
        extraRates = new double[tree.size()];
        Arrays.setAll(
                extraRates,
                node -> node == tree.root() ? 0 : SpanningTree.extraRate(tree.subtreeSize(node), tree.size()));
    }

    /** The bits for each edge, by the node at its lower end. They are whole bytes, and add up to at most the total. */
    long[] allocate(long total) {
        long[] bits = new long[tree.size()];
        double low = white ? -length * Arrays.stream(extraRates).max().orElse(0) : 0;
        double high = (double) maxEdgeBits;
        while (high - low > 0.01) {
            double middle = (low + high) / 2;
            if (fill(bits, middle) <= total) {
                low = middle;
            } else {
                high = middle;
            }
        }
        long spare = total - fill(bits, low);
        for (int rank = 1; rank < tree.size() && spare >= Byte.SIZE; rank++) {
            if (bits[tree.nodeAtRank(rank)] + Byte.SIZE <= maxEdgeBits) {
                bits[tree.nodeAtRank(rank)] += Byte.SIZE;
                spare -= Byte.SIZE;
            }
        }
        return bits;
    }

    /** Gives each edge to a leaf so many bits, and the others their extra rate on top. Returns the sum. */
    private long fill(long[] bits, double leafBits) {
        double coefficients = white ? length : Math.min(length, leafBits / BITS_PER_COEFFICIENT);
        long sum = 0;
        for (int rank = 1; rank < tree.size(); rank++) {
            int node = tree.nodeAtRank(rank);
            double wanted = Math.max(0, Math.min((double) maxEdgeBits, leafBits + coefficients * extraRates[node]));
            bits[node] = (long) wanted / Byte.SIZE * Byte.SIZE;
            sum += bits[node];
        }
        return sum;
    }
}
