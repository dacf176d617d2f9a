package io.meanmesh.averaging.schedule;

import io.meanmesh.averaging.graph.Edge;
import io.meanmesh.averaging.graph.Graph;
import java.util.List;
import java.util.function.LongFunction;

/** A way to pick the edges on which a pairwise protocol's rounds take place. */
public interface Schedule {
    /** The name that {@code --schedule} selects. */
    String name();

    /** Sets the schedule up for a graph, once in each epoch. The result starts a block's sequence from a seed. */
    LongFunction<Sequence> on(Graph graph);

    /** The edges of one block. */
    @FunctionalInterface
    interface Sequence {
        /**
         * The next edges, no two with a node in common.
         *
         * @param maxEdges a cap on their number; there is always at least one
         */
        List<Edge> next(int maxEdges, Gaps gaps);
    }

    /** The audit's estimate of the mean square between two nodes' estimates. */
    @FunctionalInterface
    interface Gaps {
        double between(int a, int b);
    }
}
