package io.meanmesh.coordinator.lockstep;

import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.schedule.ReplaySchedule;
import io.meanmesh.averaging.schedule.Schedules;
import io.meanmesh.coordinator.membership.Member;
import io.meanmesh.coordinator.run.RunSetup;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The nodes that work on a block: the largest connected part of those present.
 *
 * @param setupIndices each member's index in the setup, ascending
 * @param graph among the members, numbered by their order here
 */
record EpochMembers(RunSetup setup, List<Member> members, List<String> names, int[] setupIndices, Graph graph) {
    static EpochMembers of(RunSetup setup, List<Member> present, LinkQuarantine quarantine) {
        Map<String, Member> byName = new HashMap<>();
        present.forEach(member -> byName.put(member.name(), member));
        byName.keySet().removeAll(quarantine.excludedNodes(byName.keySet()));
        int[] remaining = IntStream.range(0, setup.nodes())
                .filter(index -> byName.containsKey(setup.names().get(index)))
                .toArray();
        Graph.Part part = setup.graph().largestPart(remaining, quarantine.edges(setup.names()));
        List<String> names = part.nodes().length == setup.nodes()
                ? setup.names()
                : Arrays.stream(part.nodes()).mapToObj(setup.names()::get).toList();
        List<Member> members = names.stream()
                .map(name -> Objects.requireNonNull(byName.get(name)))
                .toList();
        return new EpochMembers(setup, members, names, part.nodes(), part.graph());
    }

    int size() {
        return setupIndices.length;
    }

    /** Whether no node or edge of the setup is missing. */
    boolean isWholeNetwork() {
        return size() == setup.nodes() && graph.edgeCount() == setup.graph().edgeCount();
    }

    /**
     * The setup's method. A fixed sequence of edges cannot serve only a part of its network, so it gives way to random.
     */
    Method method() {
        Method given = setup.method();
        return isWholeNetwork() || !(given.schedule() instanceof ReplaySchedule)
                ? given
                : new Method(
                        given.codec(),
                        Schedules.RANDOM,
                        given.sideInformation(),
                        given.transform(),
                        given.messageBits(),
                        given.seed());
    }

    /** Each member's weight, where only some contribute. */
    double[] weights(IntPredicate contributes) {
        double[] all = setup.weights(index -> {
            int node = Arrays.binarySearch(setupIndices, index);
            return node >= 0 && contributes.test(node);
        });
        return Arrays.stream(setupIndices).mapToDouble(index -> all[index]).toArray();
    }
}
