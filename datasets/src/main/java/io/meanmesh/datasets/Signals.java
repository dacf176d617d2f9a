package io.meanmesh.datasets;

import io.meanmesh.hal.BadInputException;
import io.meanmesh.hal.Sensor;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.IntStream;

/**
 * The input of a whole simulated or replayed network: one sensor for each node.
 *
 * <p>Different nodes' sensors may be read from different threads. All nodes finish one block before any starts the
 * next, unless they {@link #mayReadAhead}.
 */
public interface Signals extends AutoCloseable {
    /** The nodes' names, all different. */
    List<String> names();

    /** The sensor of the node at this index of {@link #names()}. Call it once for each node. */
    Sensor sensor(int node);

    /** How many ticks there are; empty for a source without end. */
    default OptionalLong length() {
        return OptionalLong.empty();
    }

    /** Whether a sensor may be read ahead of the others, as its readings follow from their ticks alone. */
    default boolean mayReadAhead() {
        return false;
    }

    /**
     * A tick's label in output files: by default its number. Ask only for a tick of the block being read, or of the
     * block before it.
     */
    default String time(long tick) {
        return Long.toString(tick);
    }

    /** When a tick is, in any unit, so that gaps are filled by time. It serves the same ticks as {@link #time}. */
    default long instant(long tick) {
        return tick;
    }

    /** The readings' unit, or the empty string where it is unknown. */
    String unit();

    /** One node's, where they may differ. */
    default String unit(int node) {
        return unit();
    }

    @Override
    default void close() {}

    /**
     * The signals of one quantity, which have the same nodes and times. Closing these closes them too.
     *
     * @param name empty for these signals themselves
     */
    default Signals quantity(String name) {
        if (!name.isEmpty()) {
            throw new BadInputException(
                    "This source has no quantities. Leave out --quantities, or use the building, a sensor or a file.");
        }
        return this;
    }

    /** The names of nodes that have no others: node1, node2 and so on. */
    static List<String> numbered(int nodes) {
        if (nodes < 1) {
            throw new BadInputException("--nodes is " + nodes + ", but a network needs at least 1 node.");
        }
        return IntStream.rangeClosed(1, nodes).mapToObj(i -> "node" + i).toList();
    }
}
