package io.meanmesh.averaging.graph;

import io.meanmesh.averaging.signal.Logs;
import java.util.Arrays;

/** A rooted spanning tree. */
public final class SpanningTree {
    private final int[] parents;
    private final int[][] children;
    private final int[] sizes;
    private final int[] order;

    /** @param parents for each node, its parent; the root is its own */
    SpanningTree(int[] parents) {
        int nodes = parents.length;
        this.parents = parents;
        order = new int[nodes];
        int[] counts = new int[nodes];
        for (int node = 0; node < nodes; node++) {
            if (parents[node] == node) {
                order[0] = node;
            } else {
                counts[parents[node]]++;
            }
        }
        children = new int[nodes][];
        Arrays.setAll(children, node -> new int[counts[node]]);
        for (int node = nodes - 1; node >= 0; node--) {
            if (parents[node] != node) {
                children[parents[node]][--counts[parents[node]]] = node;
            }
        }
        for (int head = 0, tail = 1; head < nodes; head++) {
            for (int child : children[order[head]]) {
                order[tail++] = child;
            }
        }
        sizes = new int[nodes];
        Arrays.fill(sizes, 1);
        for (int rank = nodes - 1; rank > 0; rank--) {
            sizes[parents[order[rank]]] += sizes[order[rank]];
        }
    }

    public int size() {
        return parents.length;
    }

    public int root() {
        return order[0];
    }

    /** The root is its own parent. */
    public int parent(int node) {
        return parents[node];
    }

    public int[] children(int node) {
        return children[node].clone();
    }

    /** How many nodes are at or below this one. */
    public int subtreeSize(int node) {
        return sizes[node];
    }

    /** The node of a rank, in an order with the root at rank 0 and every parent before its children. */
    public int nodeAtRank(int rank) {
        return order[rank];
    }

    /**
     * The bits a sample, each way, that an edge costs beyond an edge to a leaf. An edge with s nodes below it carries s
     * times the power, and its error affects m − s nodes. On the way down the two factors change places.
     */
    public static double extraRate(int subtreeSize, int nodes) {
        return Logs.log2((double) subtreeSize * (nodes - subtreeSize) / (nodes - 1)) / 2;
    }

    /** The sum of all edges' extra rates, one way. It is 0 for a star. */
    public double extraRate() {
        double sum = 0;
        for (int rank = 1; rank < order.length; rank++) {
            sum += extraRate(sizes[order[rank]], order.length);
        }
        return sum;
    }

    /** The same edges, with this node as the root. */
    public SpanningTree rootedAt(int root) {
        int[] newParents = parents.clone();
        newParents[root] = root;
        for (int node = root; parents[node] != node; node = parents[node]) {
            newParents[parents[node]] = node;
        }
        return new SpanningTree(newParents);
    }

    /** The same edges, rooted where no child's subtree holds more than half of the nodes. */
    SpanningTree rootedAtCentroid() {
        int centroid = root();
        for (int node : order) {
            centroid = 2 * sizes[node] > order.length ? node : centroid;
        }
        return rootedAt(centroid);
    }
}
