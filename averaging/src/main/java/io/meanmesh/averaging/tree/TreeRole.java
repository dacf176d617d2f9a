package io.meanmesh.averaging.tree;

import io.meanmesh.averaging.codec.Request;
import io.meanmesh.averaging.protocol.Order;
import io.meanmesh.averaging.protocol.Role;
import io.meanmesh.averaging.protocol.Talk;
import io.meanmesh.averaging.signal.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A node's half of the tree protocol. Each pass describes what earlier passes missed, so repeating one refines it. */
final class TreeRole implements Role {
    private final int nodes;
    private final List<TreeEdge> children = new ArrayList<>();
    private @Nullable TreeEdge parent;
    private double[] ownShare = {};
    /** This node's share of the average, plus all that it has received in this block. */
    private double[] sum = {};

    /** The children whose descriptions have yet to arrive in the present upward pass. */
    private int pendingChildren;

    /** One edge, with the sums of what this block has sent and received on it; null until there is something. */
    private static final class TreeEdge {
        final int peer;
        /** How many nodes lie beyond the edge. */
        final int nodesBeyond;

        double @Nullable [] sent;
        double @Nullable [] received;

        TreeEdge(int peer, int nodesBeyond) {
            this.peer = peer;
            this.nodesBeyond = nodesBeyond;
        }
    }

    TreeRole(int nodes) {
        this.nodes = nodes;
    }

    @Override
    public void begin(double[] readings) {
        ownShare = Vectors.scaled(readings, 1.0 / nodes);
        sum = ownShare;
        Stream.concat(Stream.ofNullable(parent), children.stream()).forEach(edge -> {
            edge.sent = null;
            edge.received = null;
        });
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
        children.clear();
        for (int i = 1; i < sizes.length; i++) {
            children.add(new TreeEdge(peers[root ? i - 1 : i], sizes[i]));
        }
    }

    private void up(Order order, Talk talk) {
        Runnable sendUp = () -> {
            // Summed in the children's order, not in the order of arrival, for the same bits on every run.
            sum = ownShare.clone();
            Stream.concat(children.stream(), Stream.ofNullable(parent))
                    .filter(edge -> edge.received != null)
                    .forEach(edge -> Vectors.addInPlace(sum, 1, Objects.requireNonNull(edge.received)));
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
                    : Vectors.scaled(Vectors.centred(ownShare), order.numbers()[i] * TreeOrders.GAIN_UNIT);
            talk.hear(child.peer, null, guess, increment -> {
                child.received = accumulate(child.received, increment);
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
        talk.hear(above.peer, predict && above.received == null ? above.sent : null, null, increment -> {
            above.received = accumulate(above.received, increment);
            sum = Vectors.plus(sum, 1, increment);
            sendToChildren(order, predict, talk);
        });
    }

    private void sendToChildren(Order order, boolean predict, Talk talk) {
        // Bits that one child's description leaves go to the next.
        long reserved =
                Byte.SIZE * Arrays.stream(order.numbers()).asLongStream().sum();
        for (int i = 0; i < children.size(); i++) {
            TreeEdge child = children.get(i);
            reserved -= reserved == 0 ? 0 : (long) Byte.SIZE * order.numbers()[i];
            Request request = order.request().atMost(talk.bitsLeft() - reserved);
            sendRemainder(child, request, predict && child.sent == null ? child.received : null, talk);
        }
    }

    /** Describes the sum of all that is on this side of an edge, less what has been sent already. */
    private void sendRemainder(TreeEdge edge, Request request, double @Nullable [] reference, Talk talk) {
        double[] increment = edge.received == null ? sum : Vectors.minus(sum, edge.received);
        increment = edge.sent == null ? increment : Vectors.minus(increment, edge.sent);
        Request perNode = new Request(request.noise() / edge.nodesBeyond, request.maxBits(), false, request.gap());
        edge.sent = accumulate(edge.sent, talk.say(edge.peer, increment, perNode, reference));
    }

    private static double[] accumulate(double @Nullable [] before, double[] increment) {
        return before == null ? increment : Vectors.plus(before, 1, increment);
    }
}
