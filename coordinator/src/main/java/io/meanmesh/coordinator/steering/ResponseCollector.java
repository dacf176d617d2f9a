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

/** Waits for one answer from each of some nodes, and hands them on in a fixed order, however they arrived. */
final class ResponseCollector {
    private final Wire.ToCoordinator.KindCase kind;
    private final Map<Integer, Integer> places = new HashMap<>();
    private final Wire.ToCoordinator[] answers;
    private final Consumer<List<Wire.ToCoordinator>> then;

    ResponseCollector(Wire.ToCoordinator.KindCase kind, IntStream nodes, Consumer<List<Wire.ToCoordinator>> then) {
        this.kind = kind;
        this.then = then;
        nodes.forEach(node -> {
            if (places.put(node, places.size()) != null) {
                throw new IllegalStateException("a wave has two orders for node " + node);
            }
        });
        if (places.isEmpty()) {
            throw new IllegalStateException("a wave has no orders");
        }
        answers = new Wire.ToCoordinator[places.size()];
    }

    /** False if the answer is out of turn. */
    boolean take(int node, Wire.ToCoordinator answer) {
        Integer place = answer.getKindCase() == kind ? places.remove(node) : null;
        if (place == null) {
            return false;
        }
        answers[place] = answer;
        if (places.isEmpty()) {
            then.accept(Arrays.asList(answers));
        }
        return true;
    }

    /** The nodes that have yet to answer. */
    Set<Integer> owing() {
        return new TreeSet<>(places.keySet());
    }
}
