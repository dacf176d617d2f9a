package io.meanmesh.averaging.protocol;

import io.meanmesh.averaging.codec.Request;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A node's links to its neighbours during one order. It codes with the run's codec, and enforces every cap on bits. */
public interface Talk {
    /**
     * Describes a signal to a neighbour. At most once for each neighbour in an order.
     *
     * @param reference a vector that the neighbour holds too, bit for bit, and passes to {@link #hear}
     * @return what the neighbour will decode
     */
    double[] say(int peer, double[] signal, Request request, double @Nullable [] reference);

    /**
     * Waits for a neighbour's description.
     *
     * @param guess this node's own estimate of the signal; needed if the neighbour's request has a gap
     */
    void hear(int peer, double @Nullable [] reference, double @Nullable [] guess, Consumer<double[]> then);

    /** What is left of the order's budget. */
    long bitsLeft();
}
