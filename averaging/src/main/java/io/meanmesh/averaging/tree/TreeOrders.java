package io.meanmesh.averaging.tree;

/** The actions of the tree protocol's orders, and what an order's fields mean under each. The values go on the wire. */
final class TreeOrders {
    /**
     * Tells a node its neighbours in the tree. The peers are its parent (unless it is the root), then its children. The
     * numbers are the sizes of its own subtree, then of each child's.
     */
    static final int SET_NEIGHBOURS = 1;

    /**
     * Receive from the children, then send to the parent. The noise is a description's error times the number of nodes
     * whose estimates it will affect. The numbers, if any, are the gains for guessing each child's partial sum.
     */
    static final int UP = 2;

    /**
     * Receive from the parent, then send to the children. The noise is as for {@link #UP}. The numbers, if any, are
     * each child's share of the budget, in bytes.
     */
    static final int DOWN = 3;

    /** As {@link #DOWN}, but without predicting a description from what the child sent up. */
    static final int DOWN_UNPREDICTED = 4;

    /** An order holds only whole numbers, so a gain is sent as a multiple of this. */
    static final double GAIN_UNIT = 0x1p-12;

    private TreeOrders() {}
}
