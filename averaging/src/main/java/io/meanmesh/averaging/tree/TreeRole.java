package io.meanmesh.averaging.tree;

import io.meanmesh.averaging.codec.Request;
import io.meanmesh.averaging.protocol.Order;
import io.meanmesh.averaging.protocol.Role;
import io.meanmesh.averaging.protocol.Talk;
import io.meanmesh.averaging.signal.Vectors;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A node's half of the tree protocol. Each pass describes what earlier passes missed, so repeating one refines it. */
final class TreeRole implements Role {
    private final int nodes;
    private List<TreeEdge> children = List.of();
    private @Nullable TreeEdge parent;
    private double[] readings = {};
    /** This node's share of the average, plus all that it has received in this block. */
    private double[] sum = {};

    /** The children whose descriptions have yet to arrive in the present upward pass. */
    private int pendingChildren;

    /** One edge, and what has crossed it in this block. */
    private static final class TreeEdge {
        final int peer;
        /** How many nodes lie beyond the edge. */
        final int nodesBeyond;

        /** The sum of all descriptions, both ways; null until there is one. */
        double @Nullable [] exchanged;

        /** What a child has sent in the present upward pass, until that is added to the node's sum. */
        double @Nullable [] unsummed;

        /** Whether a description has gone down the edge. Only the first is predicted from those that went up. */
        boolean hasGoneDown;

        TreeEdge(int peer, int nodesBeyond) {
            this.peer = peer;
            this.nodesBeyond = nodesBeyond;
        }

        void clear() {
            exchanged = null;
            unsummed = null;
            hasGoneDown = false;
        }
    }

    TreeRole(int nodes) {
        this.nodes = nodes;
    }

    @Override
    public void begin(double[] readings) {
        this.readings = readings;
        sum = ownShare();
        children.forEach(TreeEdge::clear);
        if (parent != null) {
            parent.clear();
        }
    }

    private double[] ownShare() {
        return Vectors.scaled(readings, 1.0 / nodes);
    }

    @Override
    public double[] estimate() {
        return sum;
    }

    @Override
    public void obey(Order order, Talk talk) {
        switch (order.action()) {
            case TreeOrders.SET_NEIGHBOURS -> setNeighbours(order.peers(), order.numbers());
            case TreeOrders.UP -> up(order, talk);
            case TreeOrders.DOWN, TreeOrders.DOWN_UNPREDICTED -> down(order, talk);
            default -> throw new IllegalArgumentException("the tree has no action " + order.action());
        }
    }

    private void setNeighbours(int[] peers, int[] sizes) {
        boolean root = sizes[0] == nodes;
        parent = root ? null : new TreeEdge(peers[0], nodes - sizes[0]);
        TreeEdge[] edges = new TreeEdge[sizes.length - 1];
        Arrays.setAll(edges, i -> new TreeEdge(peers[root ? i : i + 1], sizes[i + 1]));
        children = List.of(edges);
    }

    private void up(Order order, Talk talk) {
        Runnable sendUp = () -> {
            // Summed in the children's order, not in the order of arrival, for the same bits on every run.
            sum = children.isEmpty() ? sum : sum.clone();
            for (TreeEdge child : children) {
                if (child.unsummed != null) {
                    Vectors.addInPlace(sum, 1, child.unsummed);
                    child.unsummed = null;
                }
            }
            if (parent != null) {
                sendRemainder(parent, order.request(), null, talk);
            }
        };
        pendingChildren = children.size();
        if (pendingChildren == 0) {
            sendUp.run();
        }
        for (int i = 0; i < children.size(); i++) {
            TreeEdge child = children.get(i);
            double[] guess = order.numbers().length == 0
                    ? null
                    : Vectors.scaled(Vectors.centred(ownShare()), order.numbers()[i] * TreeOrders.GAIN_UNIT);
            talk.hear(child.peer, null, guess, increment -> {
                child.exchanged = accumulate(child.exchanged, increment);
                child.unsummed = accumulate(child.unsummed, increment);
                if (--pendingChildren == 0) {
                    sendUp.run();
                }
            });
        }
    }

    private void down(Order order, Talk talk) {
        boolean predict = order.action() == TreeOrders.DOWN;
        TreeEdge above = parent;
        if (above == null) {
            sendToChildren(order, predict, talk);
            return;
        }
        talk.hear(above.peer, predict && !above.hasGoneDown ? above.exchanged : null, null, increment -> {
            above.exchanged = accumulate(above.exchanged, increment);
            above.hasGoneDown = true;
            sum = Vectors.plus(sum, 1, increment);
            sendToChildren(order, predict, talk);
        });
    }

    private void sendToChildren(Order order, boolean predict, Talk talk) {
        // Bits that one child's description leaves go to the next.
        long reserved = 0;
        for (int bytes : order.numbers()) {
            reserved += (long) Byte.SIZE * bytes;
        }
        for (int i = 0; i < children.size(); i++) {
            TreeEdge child = children.get(i);
            reserved -= reserved == 0 ? 0 : (long) Byte.SIZE * order.numbers()[i];
            Request request = order.request().atMost(talk.bitsLeft() - reserved);
            sendRemainder(child, request, predict && !child.hasGoneDown ? child.exchanged : null, talk);
            child.hasGoneDown = true;
        }
    }

    /** Describes the sum of all that is on this side of an edge, less what has been sent already. */
    private void sendRemainder(TreeEdge edge, Request request, double @Nullable [] reference, Talk talk) {
        double[] increment = edge.exchanged == null ? sum : Vectors.minus(sum, edge.exchanged);
        Request perNode = new Request(request.noise() / edge.nodesBeyond, request.maxBits(), false, request.gap());
        edge.exchanged = accumulate(edge.exchanged, talk.say(edge.peer, increment, perNode, reference));
    }

    private static double[] accumulate(double @Nullable [] before, double[] increment) {
        return before == null ? increment : Vectors.plus(before, 1, increment);
    }
}
