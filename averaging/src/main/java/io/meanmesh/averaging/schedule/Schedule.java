package io.meanmesh.averaging.schedule;

import io.meanmesh.averaging.graph.Edge;
import io.meanmesh.averaging.graph.Graph;
import java.util.List;
import java.util.function.LongFunction;

/** A way to pick edges. */
public interface Schedule {
    /** The name that {@code --schedule} selects. */
    String name();

    /** Does the work that serves a whole run. The result starts a block's sequence from a seed. */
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

    /** The audit's idea of the mean square between two nodes' estimates. */
    @FunctionalInterface
    interface Gaps {
        double between(int a, int b);
    }
}
