package io.meanmesh.coordinator.steering;

import io.meanmesh.proto.wire.Wire;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Waits for one response from each of some nodes, and hands them on in a fixed order, however they arrived. */
final class ResponseCollector {
    private final Wire.ToCoordinator.KindCase kind;
    private final Map<Integer, Integer> indices = new HashMap<>();
    private final Wire.ToCoordinator[] responses;
    private final Consumer<List<Wire.ToCoordinator>> onComplete;

    ResponseCollector(
            Wire.ToCoordinator.KindCase kind, IntStream nodes, Consumer<List<Wire.ToCoordinator>> onComplete) {
        this.kind = kind;
        this.onComplete = onComplete;
        nodes.forEach(node -> indices.put(node, indices.size()));
        responses = new Wire.ToCoordinator[indices.size()];
    }

    /** Returns false if this node owes no response of this kind. */
    boolean accept(int node, Wire.ToCoordinator response) {
        Integer index = response.getKindCase() == kind ? indices.remove(node) : null;
        if (index == null) {
            return false;
        }
        responses[index] = response;
        if (indices.isEmpty()) {
            onComplete.accept(Arrays.asList(responses));
        }
        return true;
    }

    /** The nodes that have yet to answer. */
    Set<Integer> pending() {
        return new TreeSet<>(indices.keySet());
    }
}
