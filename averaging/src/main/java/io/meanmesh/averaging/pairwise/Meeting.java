package io.meanmesh.averaging.pairwise;

import java.util.function.UnaryOperator;

/** One node's side of one round of a {@link PairProtocol}. Each side sends one vector, and receives one. */
public interface Meeting {
    /** Whether this is the edge's first node. The other side then does not lead. */
    boolean leads();

    /** This node's estimate at the start of the round. The array is a copy, which the protocol may change. */
    double[] estimate();

    /** A mean square error for descriptions that lets the block reach its target. It shrinks as estimates converge. */
    double noise();

    /**
     * Describes a vector to the neighbour, without bias, in the run's codec and within its caps.
     *
     * @param noise the mean square error to aim at
     * @return what the neighbour will decode, bit for bit
     */
    double[] say(double[] signal, double noise);

    /** Waits for the neighbour's description. The function is given it, and returns this node's new estimate. */
    void hear(UnaryOperator<double[]> update);
}
