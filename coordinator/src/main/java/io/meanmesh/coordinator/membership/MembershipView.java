package io.meanmesh.coordinator.membership;

import io.meanmesh.averaging.graph.Graph;
import io.meanmesh.averaging.protocol.Method;
import io.meanmesh.averaging.schedule.Replay;
import io.meanmesh.averaging.schedule.Schedules;
import io.meanmesh.coordinator.run.RunPlan;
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
 * @param places each member's number in the plan
 * @param graph among the members, numbered by their order here
 */
public record MembershipView(RunPlan plan, List<Member> members, List<String> names, int[] places, Graph graph) {
    public static MembershipView of(RunPlan plan, List<Member> present, LinkQuarantine cuts) {
        Map<String, Member> byName = new HashMap<>();
        present.forEach(member -> byName.put(member.name, member));
        byName.keySet().removeAll(cuts.benched(byName.keySet()));
        int[] remaining = IntStream.range(0, plan.nodes())
                .filter(place -> byName.containsKey(plan.names().get(place)))
                .toArray();
        Graph.Part part = plan.graph().largestPart(remaining, cuts.edges(plan.names()));
        List<String> names = part.nodes().length == plan.nodes()
                ? plan.names()
                : Arrays.stream(part.nodes()).mapToObj(plan.names()::get).toList();
        List<Member> members = names.stream()
                .map(name -> Objects.requireNonNull(byName.get(name)))
                .toList();
        return new MembershipView(plan, members, names, part.nodes(), part.graph());
    }

    public int size() {
        return places.length;
    }

    /** Whether it is the plan's whole network. */
    boolean whole() {
        return size() == plan.nodes() && graph.edgeCount() == plan.graph().edgeCount();
    }

    /** A fixed sequence of edges cannot serve a part of its network. */
    public Method method() {
        Method given = plan.method();
        return whole() || !(given.schedule() instanceof Replay)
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
    public double[] weights(IntPredicate contributes) {
        double[] all = plan.weights(place -> {
            int node = Arrays.binarySearch(places, place);
            return node >= 0 && contributes.test(node);
        });
        return Arrays.stream(places).mapToDouble(place -> all[place]).toArray();
    }
}
