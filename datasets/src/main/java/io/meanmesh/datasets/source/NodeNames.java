package io.meanmesh.datasets.source;

import io.meanmesh.hal.BadInputException;
import java.util.List;
import java.util.stream.IntStream;

/** Names the nodes of a synthetic network {@code node1}, {@code node2} and so on. */
final class NodeNames {
    private NodeNames() {}

    static List<String> of(int nodes) {
        if (nodes < 1) {
            throw new BadInputException("--nodes is " + nodes + ", but a network needs at least 1 node.");
        }
        return IntStream.rangeClosed(1, nodes).mapToObj(i -> "node" + i).toList();
    }
}
