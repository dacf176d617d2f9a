package io.meanmesh.averaging.live;

import io.meanmesh.averaging.signal.SplitMix;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a node's {@link LiveRole} sees. The answer wanted is the mean of all nodes' readings, by their weights. Arrays
 * have a value for each sample of the present block, and must not be changed.
 */
public interface LiveNode {
    /** This node's readings; 0 where it has none. */
    double[] readings();

    /** Their weights, which are 1 on average; 0 where it has no reading. */
    double[] weights();

    /** The sum of all nodes' weights. */
    double[] totalWeights();

    /**
     * A factor that all nodes agree on, which brings the weights of a sample's readings back to between a half and 1
     * on average when many are missing. It may be 1 all the same, as beside agents of release 0.1.0.
     */
    default double weightScale(int sample) {
        return 1;
    }

    /**
     * A value among the readings that all nodes agree on. A protocol that averages the readings less this spends no
     * bits on their offset. It is 0 without a budget, and until the node has heard of a reading from the root.
     */
    default double origin() {
        return 0;
    }

    /** The present block, counted from the one in which the role has started. */
    default long block() {
        throw new UnsupportedOperationException("this node counts no blocks");
    }

    /**
     * How many times as long as usual the node now waits between updates, as its links are congested. A block has time
     * for that many times fewer of them.
     */
    default int slowdown() {
        return 1;
    }

    /** How many nodes now average together. */
    int nodes();

    /** How far off this node may let a belief be. The audit amends it. */
    double band();

    /** Whether the target is a budget. Each belief then finds its own band, and {@link #band} is only a start. */
    default boolean hasBudget() {
        return false;
    }

    /** The protocol's {@link Tuning#gain}. */
    double gain();

    /** Null at the root of the spanning tree. */
    @Nullable
    Neighbour parent();

    List<Neighbour> children();

    /** The parent, the children, and any others that {@link LiveProtocol#edges} joins this node to. */
    List<Neighbour> neighbours();

    /** A belief for this node to write. Under a budget it may spend the bits of one link, on each that carries it. */
    Belief newBelief();

    /**
     * The same, where a link carries several beliefs. A budget holds if their shares, summed over each link and
     * direction, are at most 1 on average.
     *
     * @param share of one link's bits; over 0 and at most 1
     */
    default Belief newBelief(double share) {
        return newBelief();
    }

    /** This node's number in the plan, from 0 up. It stays when others come or go, so the numbers may have gaps. */
    default int number() {
        throw new UnsupportedOperationException("this node has no number");
    }

    /** Whether the node with this number, which is this one or one below it in the tree, has a reading of a sample. */
    default boolean hasReading(int number, int sample) {
        throw new UnsupportedOperationException("this node knows no numbers");
    }

    /** This role's own generator. It follows from {@code --seed} and the node's number, so a run can be repeated. */
    default SplitMix random() {
        throw new UnsupportedOperationException("this node has no generator");
    }
}
