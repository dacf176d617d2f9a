package io.meanmesh.averaging.view;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The nodes of a view or of a part of its tree, numbered depth first, and with no bands yet.
 *
 * @param parents the root is its own
 * @param graphNodes for each number, the node of the network's graph
 * @param depth of its root, in the whole view
 */
record ViewNodes(List<NodeLayout> nodes, int[] parents, int[] graphNodes, int depth) {
    boolean isMember(int number) {
        return nodes.get(number).weight().share() > 0;
    }

    int members() {
        return (int) IntStream.range(0, nodes.size()).filter(this::isMember).count();
    }

    /**
     * The smallest part of the tree that joins some of the graph's nodes; empty if it has none of them. They have equal
     * weights, and the nodes between them none.
     */
    Optional<ViewNodes> joining(IntPredicate isWanted) {
        int[] below = new int[nodes.size()];
        for (int number = below.length - 1; number >= 0; number--) {
            below[number] += isWanted.test(graphNodes[number]) ? 1 : 0;
            below[parents[number]] += number == 0 ? 0 : below[number];
        }
        if (below[0] == 0) {
            return Optional.empty();
        }
        int root = IntStream.range(0, below.length)
                .filter(number -> below[number] == below[0])
                .max()
                .orElseThrow();
        int[] kept = IntStream.range(root, below.length)
                .filter(number -> below[number] > 0)
                .toArray();
        List<NodeLayout> layouts = new ArrayList<>();
        for (int number : kept) {
            NodeLayout whole = nodes.get(number);
            List<Integer> neighbours = whole.neighbours().stream()
                    .map(other -> Arrays.binarySearch(kept, other))
                    .filter(other -> other >= 0)
                    .toList();
            layouts.add(new NodeLayout(
                    layouts.size(),
                    neighbours,
                    neighbours.size() - (number == root ? 0 : 1),
                    whole.depth() - nodes.get(root).depth(),
                    0,
                    new NodeLayout.Weight(isWanted.test(graphNodes[number]) ? 1 : 0, 1, false)));
        }
        return Optional.of(new ViewNodes(
                layouts,
                Arrays.stream(kept)
                        .map(number -> number == root ? 0 : Arrays.binarySearch(kept, parents[number]))
                        .toArray(),
                Arrays.stream(kept).map(number -> graphNodes[number]).toArray(),
                nodes.get(root).depth()));
    }
}
