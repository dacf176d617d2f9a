package io.meanmesh.coordinator.lockstep;

import io.meanmesh.averaging.aggregate.Aggregate;
import io.meanmesh.coordinator.membership.Member;
import io.meanmesh.coordinator.run.QuantityResult;
import io.meanmesh.coordinator.run.RunSetup;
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

    static Contributors of(
            EpochMembers membership, List<Wire.BlockReady> ready, int length, Predicate<Member> excluded) {
        int[] nodes = IntStream.range(0, membership.size())
                .filter(node -> RunSetup.contributes(ready.get(node).getMissing(), length)
                        && !excluded.test(membership.members().get(node)))
                .toArray();
        double[] weights =
                membership.weights(node -> nodes.length == membership.size() || Arrays.binarySearch(nodes, node) >= 0);
        if (Arrays.stream(weights).allMatch(weight -> weight == 0)) {
            return NONE;
        }
        long filled = Arrays.stream(nodes)
                .mapToLong(node ->
                        (long) ready.get(node).getMissing() + ready.get(node).getHeld())
                .sum();
        int[] counts = new int[filled > 0 && membership.setup().checks().details() ? length : 0];
        long listed = Arrays.stream(nodes)
                .mapToLong(node -> Gaps.count(ready.get(node).getGapsList(), counts))
                .sum();
        return new Contributors(
                nodes.length == membership.size()
                        ? membership.names()
                        : Arrays.stream(nodes).mapToObj(membership.names()::get).toList(),
                weights,
                new QuantityResult.Filled(filled, listed == filled ? counts : new int[0]));
    }

    /** With their weights in an aggregate. */
    Contributors in(Aggregate aggregate) {
        return aggregate.isSum()
                ? new Contributors(
                        names, Arrays.stream(weights).map(Math::signum).toArray(), filled)
                : this;
    }
}
