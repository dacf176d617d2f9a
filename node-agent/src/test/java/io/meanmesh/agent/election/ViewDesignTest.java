package io.meanmesh.agent.election;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import io.meanmesh.agent.TestMesh;
import io.meanmesh.averaging.codec.Codecs;
import io.meanmesh.averaging.entropy.MalformedCodeException;
import io.meanmesh.averaging.live.LiveTree;
import io.meanmesh.proto.wire.Wire;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ViewDesignTest {
    private static Wire.Echo.Node answer(int node, int version) {
        return Wire.Echo.Node.newBuilder()
                .setNode(node)
                .addNeighbours(1 - node)
                .setLiveVersion(version)
                .build();
    }

    /** Programs of the earlier releases state no version, which is read as 0. */
    @ParameterizedTest
    @CsvSource({"2, 2, 2, 2", "0, 2, 2, 1", "2, 0, 2, 1", "2, 2, 0, 1", "3, 2, 3, 2"})
    void viewHasTheLatestVersionThatTheCoordinatorAndAllItsNodesKnow(
            int coordinator, int first, int second, int expected) {
        List<Wire.View> parts = design(TestMesh.plan("live-tree", 2).setLiveVersion(coordinator))
                .of(List.of(answer(0, first), answer(1, second)), 0, false)
                .getViewsList();

        assertThat(parts).extracting(Wire.View::getLiveVersion).containsExactly(expected, expected);
    }

    /**
     * Of a live-tree view. Each given edge is two nodes, and the tenths of the second's packets that the first loses.
     */
    private static List<Set<Integer>> treeOver(int nodes, int[]... edges) {
        List<Wire.Echo.Node.Builder> answers = IntStream.range(0, nodes)
                .mapToObj(node -> Wire.Echo.Node.newBuilder().setNode(node))
                .toList();
        for (int[] edge : edges) {
            answers.get(edge[0]).addNeighbours(edge[1]).addLosses(edge[2]);
            answers.get(edge[1]).addNeighbours(edge[0]).addLosses(0);
        }
        return design(TestMesh.plan("live-tree", nodes))
                .of(answers.stream().map(Wire.Echo.Node.Builder::build).toList(), 0, false)
                .getViewsList()
                .stream()
                .sorted(Comparator.comparingInt(Wire.View::getNode))
                .map(view -> Set.copyOf(view.getNeighboursList()))
                .toList();
    }

    /** With the edge from 0 to 2, node 0 reaches all in one hop. */
    @ParameterizedTest
    @CsvSource({"0, 2, 1, true", "0, 2, 7, false", "2, 0, 7, false"})
    void edgeThatIsPoorInEitherDirectionIsLeftOut(int from, int to, int tenthsLost, boolean used) {
        List<Set<Integer>> tree = treeOver(
                5, new int[] {0, 1, 0}, new int[] {0, 3, 0}, new int[] {0, 4, 0}, new int[] {1, 2, 0}, new int[] {
                    from, to, tenthsLost
                });
        assertThat(tree.get(2)).containsExactly(used ? 0 : 1);
    }

    @Test
    void nodeWithOnlyPoorEdgesKeepsTheBestOfThem() {
        List<Set<Integer>> tree = treeOver(
                4, new int[] {0, 1, 0}, new int[] {0, 2, 0}, new int[] {1, 2, 0}, new int[] {3, 0, 9}, new int[] {
                    3, 2, 7
                });
        assertThat(tree.get(3)).containsExactly(2);
    }

    private static ViewDesign design(Wire.LivePlan.Builder plan) {
        return new ViewDesign(TestMesh.signed(plan), new LiveTree(), Codecs.SCALAR);
    }

    /** Nodes 2, 5 and 9 in a line, weighing 1, 2 and 5 of 8. The last hears the coordinator. */
    @Test
    void treeOnARadioGivesEachNodeItsParentAndItsWeight() {
        ViewDesign design = design(TestMesh.plan("live-tree", 10)
                .setWeights(Wire.Weights.newBuilder().setTotal(1)));
        Wire.Install.Builder install = design.of(
                List.of(
                        weighed(2, 1, 5).build(),
                        weighed(5, 2, 2, 9).build(),
                        weighed(9, 5, 5).setHearsCoordinator(true).build()),
                3,
                true);

        assertThat(install.getViewsList()).isEmpty();
        assertThat(design.parts(install.getTree()))
                .extracting(
                        Wire.View::getNode,
                        Wire.View::getNeighboursList,
                        Wire.View::getWeight,
                        Wire.View::getFirstBlock)
                .containsExactly(
                        tuple(9, List.of(5), 15 / 8.0, 3L),
                        tuple(5, List.of(9, 2), 6 / 8.0, 3L),
                        tuple(2, List.of(5), 3 / 8.0, 3L));
    }

    private static Wire.Echo.Node.Builder weighed(int node, double weight, Integer... neighbours) {
        return Wire.Echo.Node.newBuilder().setNode(node).setWeight(weight).addAllNeighbours(List.of(neighbours));
    }

    /** No root, two roots, a loop beside the root, a parent beyond the members, and too few parents. */
    @ParameterizedTest
    @ValueSource(strings = {"1 1 -2", "0 0 -1", "0 1 -1", "0 -1 1", "0 -1"})
    void parentsThatMakeNoTreeAreRefused(String parents) {
        Wire.Tree tree = Wire.Tree.newBuilder()
                .addAllMembers(List.of(0, 3))
                .addAllParents(
                        Arrays.stream(parents.split(" ")).map(Integer::valueOf).toList())
                .build();

        assertThatThrownBy(() -> design(TestMesh.plan("live-tree", 3)).parts(tree))
                .isInstanceOf(MalformedCodeException.class);
    }
}
