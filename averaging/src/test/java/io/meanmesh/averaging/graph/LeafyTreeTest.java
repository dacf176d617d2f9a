package io.meanmesh.averaging.graph;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LeafyTreeTest {
    @Test
    void completeGraphGivesAStarAroundTheRoot() {
        assertThat(LeafyTree.of(Graph.complete(9), 4).degree(4)).isEqualTo(8);
    }

    /** The root's neighbours 1 and 2 each reach one of 4 and 5, and 3 reaches both. */
    @Test
    void oneParentServesWhereTwoCould() {
        Graph graph = Graph.of(
                6,
                Stream.of("01", "02", "03", "14", "25", "34", "35")
                        .map(ends -> new Edge(ends.charAt(0) - '0', ends.charAt(1) - '0'))
                        .toList());

        assertThat(LeafyTree.of(graph, 0).edges())
                .containsExactly(new Edge(0, 1), new Edge(0, 2), new Edge(0, 3), new Edge(3, 4), new Edge(3, 5));
    }
}
