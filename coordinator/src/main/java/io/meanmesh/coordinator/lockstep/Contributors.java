package io.meanmesh.coordinator.lockstep;

import io.meanmesh.coordinator.membership.Member;
import io.meanmesh.coordinator.run.QuantityResult;
import io.meanmesh.coordinator.run.RunPlan;
import io.meanmesh.proto.message.Gaps;
import io.meanmesh.proto.wire.Wire;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * Whose readings are in a block that its members have read.
 *
 * @param names none if no node with a weight has enough readings
 * @param weights of all members
 */
record Contributors(List<String> names, double[] weights, QuantityResult.Filled filled) {
    static final Contributors NONE = new Contributors(List.of(), new double[0], QuantityResult.Filled.NONE);

    static Contributors of(MembershipView view, List<Wire.BlockReady> ready, int length, Predicate<Member> excluded) {
        int[] nodes = IntStream.range(0, view.size())
                .filter(node -> RunPlan.contributes(ready.get(node).getMissing(), length)
                        && !excluded.test(view.members().get(node)))
                .toArray();
        double[] weights = view.weights(node -> nodes.length == view.size() || Arrays.binarySearch(nodes, node) >= 0);
        if (Arrays.stream(weights).allMatch(weight -> weight == 0)) {
            return NONE;
        }
        long filled = Arrays.stream(nodes)
                .mapToLong(node -> ready.get(node).getMissing())
                .sum();
        int[] counts = new int[filled > 0 && view.plan().checks().details() ? length : 0];
        long listed = Arrays.stream(nodes)
                .mapToLong(node -> Gaps.count(ready.get(node).getGapsList(), counts))
                .sum();
        return new Contributors(
                nodes.length == view.size()
                        ? view.names()
                        : Arrays.stream(nodes).mapToObj(view.names()::get).toList(),
                weights,
                new QuantityResult.Filled(filled, listed == filled ? counts : new int[0]));
    }
}
