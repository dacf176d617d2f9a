package io.meanmesh.averaging.protocol;

/**
 * A node's half of a protocol, for one epoch. It must not change arrays that it is given or has handed out. It should
 * change its estimate only on receiving a neighbour's description, so that an exchange that runs out of bits is dropped
 * at both ends.
 */
public interface Role {
    /** Starts a block. The readings are weighted, so that their plain mean over all nodes is what is wanted. */
    void begin(double[] readings);

    /** Carries out an order. The order is done when every description asked for with {@link Talk#hear} has arrived. */
    void obey(Order order, Talk talk);

    /** The node's present estimate of the average. */
    double[] estimate();
}
