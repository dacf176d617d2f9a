package io.meanmesh.averaging.pairwise;

import io.meanmesh.averaging.graph.Edge;
import io.meanmesh.averaging.protocol.Block;
import io.meanmesh.averaging.protocol.Order;
import io.meanmesh.averaging.protocol.Steering;
import java.util.List;

/** The part of a steering that differs between pairwise protocols: the orders for a wave, and what a round achieves. */
interface Exchange {
    /**
     * The state of a block before a wave.
     *
     * @param aim the distortion that the block is heading for
     * @param driftNoise the error a description may have if such errors accumulate in the network's mean
     * @param maxBits the cap on each description
     * @param smooth whether descriptions will be transform coded
     */
    record WaveContext(
            Block block, EstimateSketches sketches, double aim, double driftNoise, long maxBits, boolean smooth) {
        /** Near 1 where averaging spreads slowly, and 0 on a complete graph. */
        double sparseness() {
            return Math.max(0, 1 - sketches.typicalGap() / (2 * sketches.spread()));
        }

        /** The squared gap that neighbours should be left with when the aim is reached. */
        double finalGap() {
            return aim * sketches.typicalGap() / sketches.spread();
        }
    }

    /** The orders of a wave on these edges. Each must ask for {@link EstimateSketches#probeAfter}. */
    List<Order> orders(List<Edge> edges, WaveContext context);

    /** The share of a pair's squared gap that one round takes away, about. */
    double efficiency();

    /** A first estimate of the bits a sample in one round between independent estimates. */
    double bitsPerSample();

    /**
     * Called when progress has stopped. Returns true if it has made its rounds more cautious, so that more may help.
     */
    default boolean backOff() {
        return false;
    }

    /** See {@link Steering#overhead()}. Estimates start m times as far from the average as silence leaves them. */
    default double overhead(int nodes) {
        return nodes;
    }

    /** Whether the sum of all estimates stays what it was, whatever the descriptions' errors. */
    default boolean conservesSum() {
        return true;
    }

    /** The mean square error that one round adds to the sum of all estimates. */
    default double sumErrorPerRound(WaveContext context) {
        return 0;
    }
}
