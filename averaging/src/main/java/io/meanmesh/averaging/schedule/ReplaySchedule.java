package io.meanmesh.averaging.schedule;

import io.meanmesh.averaging.BadSettingException;
import io.meanmesh.averaging.graph.Edge;
import io.meanmesh.averaging.graph.Graph;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.LongFunction;
import java.util.stream.Stream;

/**
 * A fixed sequence of edges. Each block starts from the first, and goes round again when it runs out.
 *
 * @param describe names the edge at an index, and where it was given, for a refusal
 */
public record ReplaySchedule(String name, List<Edge> edges, IntFunction<String> describe) implements Schedule {
    public ReplaySchedule {
        if (edges.isEmpty()) {
            throw new BadSettingException("The schedule " + name + " has no edges.");
        }
        edges = List.copyOf(edges);
    }

    @Override
    public LongFunction<Sequence> on(Graph graph) {
        check(graph);
        return seed -> new PipelinedSequence(
                graph.size(),
                Stream.iterate(0, index -> (index + 1) % edges.size())
                        .map(edges::get)
                        .iterator());
    }

    /** Refuses the first edge that the network lacks. */
    public void check(Graph graph) {
        for (int index = 0; index < edges.size(); index++) {
            Edge edge = edges.get(index);
            if (Math.max(edge.from(), edge.to()) >= graph.size() || !graph.joins(edge.from(), edge.to())) {
                throw new BadSettingException(
                        describe.apply(index) + " are not neighbours. A schedule may use only the network's edges.");
            }
        }
    }

    /** Whether every node's reading can reach every other node along these edges. */
    public boolean connects(int nodes) {
        try {
            Graph.of(nodes, edges);
            return true;
        } catch (BadSettingException disconnected) {
            return false;
        }
    }
}
