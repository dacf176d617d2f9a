package io.meanmesh.coordinator.lockstep;

import io.meanmesh.proto.wire.Wire;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Waits for one response from each of some nodes, and hands them on in a fixed order, however they arrived. */
final class ResponseCollector {
    private final Wire.ToCoordinator.KindCase kind;

    /** By node, one more than its response's place; 0 if it owes none. */
    private final int[] places;

    private final Wire.ToCoordinator[] responses;
    private final Consumer<List<Wire.ToCoordinator>> onComplete;
    private int awaited;

    /** @param members how many nodes there are in all */
    ResponseCollector(
            Wire.ToCoordinator.KindCase kind, int[] nodes, int members, Consumer<List<Wire.ToCoordinator>> onComplete) {
        this.kind = kind;
        this.onComplete = onComplete;
        places = new int[members];
        for (int node : nodes) {
            places[node] = ++awaited;
        }
        responses = new Wire.ToCoordinator[nodes.length];
    }

    /** Returns false if this node owes no response of this kind. */
    boolean accept(int node, Wire.ToCoordinator response) {
        if (response.getKindCase() != kind || places[node] == 0) {
            return false;
        }
        responses[places[node] - 1] = response;
        places[node] = 0;
        if (--awaited == 0) {
            onComplete.accept(Arrays.asList(responses));
        }
        return true;
    }

    /** The nodes that have yet to answer. */
    Set<Integer> pending() {
        return IntStream.range(0, places.length)
                .filter(node -> places[node] > 0)
                .boxed()
                .collect(Collectors.toCollection(TreeSet::new));
    }
}
