package io.meanmesh.averaging.pairwise;

import io.meanmesh.averaging.protocol.Order;
import io.meanmesh.averaging.protocol.Role;
import io.meanmesh.averaging.protocol.Talk;
import io.meanmesh.averaging.signal.Vectors;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What the roles of {@link Gossip} and {@link Flow} share: an estimate, and a reference vector for each link. */
abstract class PairRole implements Role {
    /** For each neighbour, a vector that it holds too, bit for bit, from their last round in this block. */
    private final Map<Integer, double[]> references = new HashMap<>();

    double[] estimate = {};

    @Override
    public void begin(double[] readings) {
        estimate = readings;
        references.clear();
    }

    @Override
    public final double[] estimate() {
        return estimate;
    }

    @Override
    public final void obey(Order order, Talk talk) {
        if (has(order, LeaderFollowerExchange.LEAD)) {
            lead(order, talk);
        } else {
            follow(order, talk);
        }
    }

    abstract void lead(Order order, Talk talk);

    abstract void follow(Order order, Talk talk);

    static boolean has(Order order, int flag) {
        return (order.action() & flag) != 0;
    }

    /** The vector that this pair stored in its last round, if there is one and the order says to use it. */
    final double @Nullable [] reference(Order order) {
        return has(order, LeaderFollowerExchange.USE_REFERENCE) ? references.get(order.peer()) : null;
    }

    /** Stores a vector that the peer stores too, if the order says to. */
    final void storeReference(Order order, Supplier<double[]> shared) {
        if (has(order, LeaderFollowerExchange.USE_REFERENCE)) {
            references.put(order.peer(), shared.get());
        }
    }

    /** This node's guess at the leader's estimate. */
    final double @Nullable [] guess(Order order) {
        if (has(order, LeaderFollowerExchange.NO_SIDE_INFORMATION)) {
            return null;
        }
        return order.numbers().length == 0
                ? estimate
                : Vectors.scaled(estimate, order.numbers()[0] * LeaderFollowerExchange.GAIN_UNIT);
    }
}
