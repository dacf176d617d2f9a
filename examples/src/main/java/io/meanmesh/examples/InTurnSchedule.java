package io.meanmesh.examples;

import io.meanmesh.averaging.graph.Edge;
import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.schedule.Schedule;
import java.util.Iterator;
import java.util.List;
import java.util.function.LongFunction;
import java.util.stream.Stream;

/** {@code --schedule in-turn}: every edge in turn, one at a time, over and over. */
public final class InTurnSchedule implements Schedule {
    @Override
    public String name() {
        return "in-turn";
    }

    @Override
    public LongFunction<Sequence> on(Graph graph) {
        List<Edge> edges = graph.edges();
        return seed -> {
            Iterator<Integer> indices =
                    Stream.iterate(0, index -> (index + 1) % edges.size()).iterator();
            return (maxEdges, gaps) -> List.of(edges.get(indices.next()));
        };
    }
}
