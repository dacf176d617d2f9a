package io.meanmesh.averaging.frame;

import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.entropy.RangeCoder;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** A set of node numbers, held as ranges. Nodes are first numbered so that every subtree is one range. */
public final class NodeSet {
    public static final NodeSet EMPTY = new NodeSet(new int[0]);

    /** Ascending: the first number of each range, and the one after its last. */
    private final int[] bounds;

    private NodeSet(int[] bounds) {
        this.bounds = bounds;
    }

    public static NodeSet range(int from, int to) {
        return from == to ? EMPTY : new NodeSet(new int[] {from, to});
    }

    /** Of these nodes, each given once. */
    public static NodeSet of(IntStream nodes) {
        return toggle(nodes.mapToObj(node -> range(node, node + 1)).toList());
    }

    /** The inverse of {@link #ranges}. Throws {@link MalformedCodeException} unless all numbers are below a limit. */
    public static NodeSet ofRanges(List<Integer> ranges, int limit) {
        int[] bounds = ranges.stream().mapToInt(Integer::intValue).toArray();
        if (bounds.length % 2 != 0
                || IntStream.range(0, bounds.length)
                        .anyMatch(i -> bounds[i] <= (i == 0 ? -1 : bounds[i - 1]) || bounds[i] > limit)) {
            throw new MalformedCodeException("a set names a node that is not in the plan");
        }
        return new NodeSet(bounds);
    }

    /**
     * The nodes that are in an odd number of these sets: their union if they are disjoint, and the changes between two.
     */
    static NodeSet toggle(List<NodeSet> sets) {
        int count = 0;
        for (NodeSet set : sets) {
            count += set.bounds.length;
        }
        int[] all = new int[count];
        for (NodeSet set : sets) {
            count -= set.bounds.length;
            System.arraycopy(set.bounds, 0, all, count, set.bounds.length);
        }
        Arrays.sort(all);
        int kept = 0;
        for (int bound : all) {
            if (kept > 0 && all[kept - 1] == bound) {
                kept--;
            } else {
                all[kept++] = bound;
            }
        }
        return new NodeSet(Arrays.copyOf(all, kept));
    }

    public int size() {
        int size = 0;
        for (int i = 0; i < bounds.length; i += 2) {
            size += bounds[i + 1] - bounds[i];
        }
        return size;
    }

    /** For each range in order, its first number and the one after its last. */
    public List<Integer> ranges() {
        return Arrays.stream(bounds).boxed().toList();
    }

    public boolean contains(int node) {
        int found = Arrays.binarySearch(bounds, node);
        return (found >= 0 ? found : -found) % 2 == 0;
    }

    public boolean isEmpty() {
        return bounds.length == 0;
    }

    public IntStream stream() {
        return IntStream.range(0, bounds.length / 2).flatMap(i -> IntStream.range(bounds[2 * i], bounds[2 * i + 1]));
    }

    /** Writes this set, or reads one, of numbers below a limit. */
    NodeSet code(RangeCoder coder, int nodes) {
        int ranges = coder.count(bounds.length / 2, 1);
        if (ranges > nodes) {
            throw new MalformedCodeException("a set has more ranges than there are nodes");
        }
        int[] coded = Arrays.copyOf(bounds, 2 * ranges);
        int order = Math.max(0, Integer.SIZE - 1 - Integer.numberOfLeadingZeros(nodes / (ranges + 1)));
        int last = -1;
        for (int i = 0; i < coded.length; i++) {
            last += 1 + coder.count(Math.max(0, coded[i] - last - 1), i % 2 == 0 ? order : 0);
            if (last > nodes) {
                throw new MalformedCodeException("a set names a node that is not in the plan");
            }
            coded[i] = last;
        }
        return new NodeSet(coded);
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof NodeSet set && Arrays.equals(bounds, set.bounds);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(bounds);
    }

    @Override
    public String toString() {
        return Arrays.toString(bounds);
    }
}
