package io.meanmesh.averaging.schedule;

import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.averaging.graph.Edge;
import io.meanmesh.averaging.graph.Graph;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongFunction;
import org.junit.jupiter.api.Test;

class ReplayScheduleTest {
    @Test
    void everyBlockStartsFromTheFirstEdgeAndGoesRoundAgain() {
        Edge first = new Edge(0, 1);
        Edge second = new Edge(2, 1);
        LongFunction<Schedule.Sequence> blocks =
                new ReplaySchedule("test", List.of(first, second), String::valueOf).on(Graph.complete(3));
        for (long seed = 0; seed < 2; seed++) {
            Schedule.Sequence sequence = blocks.apply(seed);
            List<Edge> used = new ArrayList<>();
            while (used.size() < 5) {
                used.addAll(sequence.next(5 - used.size(), (a, b) -> 1));
            }
            assertThat(used).containsExactly(first, second, first, second, first);
        }
    }
}
