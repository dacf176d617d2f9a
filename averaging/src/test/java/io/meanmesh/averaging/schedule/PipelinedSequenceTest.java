package io.meanmesh.averaging.schedule;

import static org.assertj.core.api.Assertions.assertThat;

import io.meanmesh.averaging.graph.Edge;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Predicate;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class PipelinedSequenceTest {
    /** Disjoint edges commute, so only the order of each node's own edges matters. */
    @Property(tries = 50, seed = "1")
    void wavesAreDisjointAndKeepEachNodesOrder(@ForAll long seed, @ForAll @IntRange(min = 2, max = 20) int nodes) {
        Random random = new Random(seed);
        List<Edge> sequence = Stream.generate(() -> random.nextInt(nodes))
                .map(from -> new Edge(from, (from + 1 + random.nextInt(nodes - 1)) % nodes))
                .limit(300)
                .toList();
        PipelinedSequence pipeline = new PipelinedSequence(nodes, sequence.iterator());
        List<Edge> played = new ArrayList<>();
        while (played.size() < 100) {
            List<Edge> wave = pipeline.next(100 - played.size(), (a, b) -> 0);
            assertThat(wave.stream().flatMap(edge -> Stream.of(edge.from(), edge.to())))
                    .isNotEmpty()
                    .doesNotHaveDuplicates();
            played.addAll(wave);
        }
        for (int node = 0; node < nodes; node++) {
            int at = node;
            Predicate<Edge> touches = edge -> edge.from() == at || edge.to() == at;
            assertThat(played.stream().filter(touches).toList())
                    .isEqualTo(sequence.stream().limit(100).filter(touches).toList());
        }
    }
}
