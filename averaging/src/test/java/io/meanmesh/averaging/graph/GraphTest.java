package io.meanmesh.averaging.graph;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.meanmesh.averaging.BadSettingException;
import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GraphTest {
    @ParameterizedTest
    @CsvSource({
        "COMPLETE,10,45",
        "STAR,10,9",
        "RING,10,10",
        "RING,2,1",
        "LINE,10,9",
        "GRID,9,12",
        "GRID,10,13",
        "RING,1,0"
    })
    void topologiesHaveTheirEdges(Topology topology, int nodes, int edges) {
        assertThat(topology.build(nodes, 1).edges()).hasSize(edges);
    }

    @Test
    void disconnectedNetworkIsRefusedNamingItsParts() {
        List<String> names = List.of("roof", "attic", "cellar", "shed", "gate");
        assertThatThrownBy(() -> Graph.of(5, List.of(new Edge(0, 1), new Edge(1, 2), new Edge(3, 4)), names::get))
                .isInstanceOf(BadSettingException.class)
                .hasMessageContaining("{shed, gate}, {roof, attic, cellar}");
    }

    @Property(tries = 30, seed = "1")
    void rangeJoinsExactlyThePairsWithinIt(@ForAll long seed) {
        Layout layout = Layout.random(60, seed);
        Graph graph = layout.within(0.45, String::valueOf);
        for (int a = 0; a < 60; a++) {
            for (int b = 0; b < a; b++) {
                double distance = Math.hypot(layout.x()[a] - layout.x()[b], layout.y()[a] - layout.y()[b]);
                assertThat(graph.joins(a, b)).isEqualTo(distance <= 0.45);
            }
        }
    }

    @Property(tries = 60, seed = "2")
    void treeSpansTheGraphFromItsCentroid(@ForAll Topology topology, @ForAll @IntRange(min = 1, max = 80) int nodes) {
        Graph graph = topology.build(nodes, nodes);
        SpanningTree tree = SpanningTreeSearch.cheapest(graph);
        assertThat(IntStream.range(0, nodes).map(tree::nodeAtRank)).doesNotHaveDuplicates();
        assertThat(tree.subtreeSize(tree.root())).isEqualTo(nodes);
        for (int node = 0; node < nodes; node++) {
            if (node != tree.root()) {
                assertThat(graph.joins(node, tree.parent(node))).isTrue();
                assertThat(2 * tree.subtreeSize(node)).isLessThanOrEqualTo(nodes);
            }
        }
    }

    @Test
    void completeGraphOfAHundredThousandNodesGetsAStar() {
        assertThat(SpanningTreeSearch.cheapest(Graph.complete(100_000)).extraRate())
                .isZero();
    }
}
