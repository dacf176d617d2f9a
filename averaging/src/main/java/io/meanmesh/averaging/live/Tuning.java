package io.meanmesh.averaging.live;

import java.util.Arrays;

/**
 * The numbers that a live protocol works out for a network.
 *
 * @param bands each node's first {@link LiveNode#band}, as a multiple of the target's RMSE or bound. They should meet
 *     the target whatever the signals.
 * @param maxWidening the audit may widen all bands by up to this factor
 * @param gain a number of the protocol's own, which every node gets as {@link LiveNode#gain}
 */
public record Tuning(double[] bands, double maxWidening, double gain) {
    /** The most edges between a node and the root, in a tree as {@link LiveProtocol#tune} is given it. */
    public static int height(int[] parents) {
        return Arrays.stream(depths(parents)).max().orElse(0);
    }

    /** The edges between each node and the root, in such a tree. */
    public static int[] depths(int[] parents) {
        int[] depths = new int[parents.length];
        for (int node = 1; node < parents.length; node++) {
            depths[node] = depths[parents[node]] + 1;
        }
        return depths;
    }
}
