package io.meanmesh.simulator.field;

import io.meanmesh.averaging.mesh.NodeSet;
import io.meanmesh.averaging.quantity.Statistic;
import io.meanmesh.coordinator.run.RunPlan;
import io.meanmesh.simulator.TrueValues;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;

/** What each node's sensor has given, and what a live average of those readings may be. */
final class SampleHistory {
    private final RunPlan plan;
    private final Statistic statistic;
    private final List<NavigableMap<Long, Double>> samples = new ArrayList<>();

    /** Each node's index in the run's plan, by its number in the live plan. */
    private final Map<Integer, Integer> indices = new HashMap<>();

    private final BitSet doubted = new BitSet();

    // The last average that was worked out. Node after node asks for the same.
    private long lastTick = -1;
    private BitSet lastNodes = new BitSet();
    private double lastAverage;

    SampleHistory(RunPlan plan, Statistic statistic) {
        this.statistic = statistic;
        this.plan = plan;
        plan.names().forEach(name -> samples.add(new TreeMap<>()));
    }

    void planned(int node, int number) {
        indices.put(number, node);
    }

    void sampled(int node, long tick, double value) {
        if (!Double.isNaN(value) && value != Fault.WILD_VALUE) {
            samples.get(node).put(tick, value);
            lastTick = -1;
        }
    }

    /** The coordinator has warned of this node, and may leave it out. */
    void mayBeExcluded(int node) {
        doubted.set(node);
    }

    /** Whether these are all the nodes that should be in a tick's average. */
    boolean isComplete(long tick, BitSet nodes) {
        BitSet difference = expected(tick);
        difference.xor(nodes);
        difference.andNot(doubted);
        return difference.isEmpty();
    }

    void forgetBefore(long tick) {
        samples.forEach(taken -> taken.headMap(tick).clear());
    }

    BitSet nodes(NodeSet numbers) {
        BitSet nodes = new BitSet();
        numbers.stream().forEach(number -> nodes.set(Objects.requireNonNull(indices.get(number))));
        return nodes;
    }

    /** Those that have a weight, and a reading of this tick. */
    BitSet expected(long tick) {
        BitSet nodes = new BitSet();
        for (int node = 0; node < plan.nodes(); node++) {
            nodes.set(
                    node,
                    samples.get(node).containsKey(tick)
                            && (plan.weights().isEmpty() || plan.weights().get(node) != 0));
        }
        return nodes;
    }

    /** NaN if one of them has no reading of this tick. */
    double average(long tick, BitSet nodes) {
        if (tick != lastTick || !nodes.equals(lastNodes)) {
            lastAverage = of(nodes, node -> samples.get(node).getOrDefault(tick, Double.NaN));
            lastTick = tick;
            lastNodes = nodes;
        }
        return lastAverage;
    }

    /** One of these nodes that has no reading between two ticks. */
    Optional<String> silent(long fromTick, long toTick, BitSet nodes) {
        return nodes.stream()
                .filter(node ->
                        samples.get(node).subMap(fromTick, true, toTick, true).isEmpty())
                .mapToObj(plan.names()::get)
                .findFirst();
    }

    /**
     * The lowest and the highest average of one reading between two ticks from each node; and the sum of the nodes'
     * weighted ranges.
     */
    record Range(double low, double high, double swing) {}

    Range range(long fromTick, long toTick, BitSet nodes) {
        if (statistic == Statistic.SPREAD) {
            // While views are mended, it may be taken about the mean of other nodes.
            double widest = spread(fromTick, toTick);
            return new Range(0, widest, widest * nodes.cardinality());
        }
        double[] weights = plan.weights(nodes::get);
        IntFunction<DoubleSummaryStatistics> seen =
                node -> samples.get(node).subMap(fromTick, true, toTick, true).values().stream()
                        .mapToDouble(Double::doubleValue)
                        .summaryStatistics();
        double low = of(
                nodes,
                node -> weights[node] < 0
                        ? seen.apply(node).getMax()
                        : seen.apply(node).getMin());
        double high = of(
                nodes,
                node -> weights[node] < 0
                        ? seen.apply(node).getMin()
                        : seen.apply(node).getMax());
        return new Range(low, high, (high - low) * nodes.cardinality());
    }

    private double of(BitSet nodes, IntToDoubleFunction reading) {
        return TrueValues.of(
                statistic,
                nodes.stream().toArray(),
                plan.weights(nodes::get),
                node -> new double[] {reading.applyAsDouble(node)},
                1)[0];
    }

    /** From the lowest to the highest reading of any node between two ticks. */
    double spread(long fromTick, long toTick) {
        DoubleSummaryStatistics seen = samples.stream()
                .flatMap(taken -> taken.subMap(fromTick, true, toTick, true).values().stream())
                .mapToDouble(Double::doubleValue)
                .summaryStatistics();
        return seen.getMax() - seen.getMin();
    }
}
