package io.meanmesh.averaging.view;

import java.util.List;
import java.util.function.IntUnaryOperator;

/**
 * One node's part in a view: the nodes of a live plan that now reach each other.
 *
 * @param neighbours the parent first, unless this is the root; then the children; then any others
 * @param children how many of them are children
 * @param depth edges from the root
 * @param band as a multiple of the error that bands are set for, which is at first the target's
 */
public record NodeLayout(int node, List<Integer> neighbours, int children, int depth, double band, Weight weight) {
    /**
     * How a node's readings count. The average is the mean of all nodes' factor × reading, by their shares.
     *
     * @param share 1 on average, and never negative
     * @param fixed whether a missing reading counts as 0, as where weights have both signs and so no total to keep
     */
    public record Weight(double share, double factor, boolean fixed) {}

    public boolean isRoot() {
        return depth == 0;
    }

    /** Whether the neighbour at this index is a child. */
    public boolean isChild(int index) {
        int first = isRoot() ? 0 : 1;
        return index >= first && index < first + children;
    }

    /** The same part, with other numbers for the nodes. */
    public NodeLayout renumbered(IntUnaryOperator number) {
        return new NodeLayout(
                number.applyAsInt(node),
                neighbours.stream().map(number::applyAsInt).toList(),
                children,
                depth,
                band,
                weight);
    }

    public NodeLayout withBand(double other) {
        return new NodeLayout(node, neighbours, children, depth, other, weight);
    }
}
