package io.meanmesh.simulator.field;

import io.meanmesh.averaging.aggregate.Aggregate;
import io.meanmesh.averaging.frame.NodeSet;
import io.meanmesh.coordinator.run.Roster;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.simulator.TrueValues;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;

/** What each node's sensor has given, and what a live average of those readings may be. */
final class SampleHistory {
    /** Under a budget, a value may pass the readings' range by this share of it, and a difference be so many ranges. */
    private static final double BUDGET_MARGIN = 1.0 / 8;

    private static final double BUDGET_DIFFERENCE = 1.2;
    /** Twice the length of the mean vector under which docs/reference/quantities.md calls a direction empty. */
    private static final double CANCELLING_LENGTH = 0.02;

    private static final int ROUNDING_ULPS = 16;

    private final RunSetup setup;
    private final Aggregate aggregate;
    private final List<NavigableMap<Long, Double>> samples = new ArrayList<>();

    /** Each node's index in the run's setup, by its number in the live plan. */
    private final Map<Integer, Integer> indices = new HashMap<>();

    private final BitSet doubted = new BitSet();

    /** The ticks for which a source had no reading. */
    private final NavigableSet<Long> gaps = new TreeSet<>();

    /** When each tick was first sampled. */
    private final NavigableMap<Long, Long> times = new TreeMap<>();

    /** Of all readings so far, as a budget's bound weighs them. */
    private final DoubleSummaryStatistics weighed = new DoubleSummaryStatistics();

    // The last average that was worked out. Node after node asks for the same.
    private long lastTick = -1;
    private BitSet lastNodes = new BitSet();
    private double lastAverage;

    // The same for the last numbers that were looked up.
    private NodeSet lastNumbers = NodeSet.EMPTY;
    private BitSet lastIndices = new BitSet();

    /** For each tick, the nodes that have a weight and a reading. */
    private final NavigableMap<Long, BitSet> expected = new TreeMap<>();

    SampleHistory(RunSetup setup, Aggregate aggregate) {
        this.aggregate = aggregate;
        this.setup = setup;
        setup.names().forEach(name -> samples.add(new TreeMap<>()));
        if (setup.hasMixedWeights() || aggregate.isSum()) {
            weighed.accept(0);
        }
    }

    void planned(int node, int number) {
        indices.put(number, node);
        lastNumbers = NodeSet.EMPTY;
        lastIndices = new BitSet();
    }

    void sampled(int node, long tick, double value, long time) {
        times.putIfAbsent(tick, time);
        if (Double.isNaN(value)) {
            gaps.add(tick);
        }
        if (!Double.isNaN(value) && value != Fault.WILD_VALUE) {
            samples.get(node).put(tick, value);
            expected.computeIfAbsent(tick, key -> new BitSet())
                    .set(node, setup.weights().isEmpty() || setup.weights().get(node) != 0);
            weighed.accept(
                    setup.weights().isEmpty()
                            ? value * (aggregate.isSum() ? setup.nodes() : 1)
                            : value
                                    * Math.copySign(
                                            setup.weights().stream()
                                                    .mapToDouble(Math::abs)
                                                    .sum(),
                                            setup.weights().get(node)));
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
        times.headMap(tick).clear();
        expected.headMap(tick).clear();
        gaps.headSet(tick).clear();
    }

    boolean hasGap(long fromTick, long toTick) {
        return !gaps.subSet(fromTick, true, toTick, true).isEmpty();
    }

    /** When a tick, or else the last one before it, was first sampled; 0 if none was. */
    long timeOf(long tick) {
        Map.Entry<Long, Long> sampled = times.floorEntry(tick);
        return sampled == null ? 0 : sampled.getValue();
    }

    /** That of a contributor, which a restored state may know only by its number. */
    int indexOf(String name) {
        int index = setup.names().indexOf(name);
        return index >= 0
                ? index
                : indices.entrySet().stream()
                        .filter(number -> Roster.unknownName(number.getKey()).equals(name))
                        .findFirst()
                        .orElseThrow()
                        .getValue();
    }

    BitSet nodes(NodeSet numbers) {
        if (!numbers.equals(lastNumbers)) {
            BitSet nodes = new BitSet();
            numbers.stream().forEach(number -> nodes.set(Objects.requireNonNull(indices.get(number))));
            lastNumbers = numbers;
            lastIndices = nodes;
        }
        return (BitSet) lastIndices.clone();
    }

    /** Those that have a weight, and a reading of this tick. */
    BitSet expected(long tick) {
        return (BitSet) expected.getOrDefault(tick, new BitSet()).clone();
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

    /** Whether these nodes' directions are so near to cancelling out that an estimate may find that they do. */
    boolean mayCancel(long tick, BitSet nodes) {
        double[] angles = nodes.stream()
                .mapToDouble(node -> Math.toRadians(samples.get(node).getOrDefault(tick, Double.NaN)))
                .toArray();
        return StrictMath.hypot(
                        Arrays.stream(angles).map(StrictMath::sin).sum(),
                        Arrays.stream(angles).map(StrictMath::cos).sum())
                < CANCELLING_LENGTH * angles.length;
    }

    /** One of these nodes that has no reading between two ticks. */
    Optional<String> silent(long fromTick, long toTick, BitSet nodes) {
        return nodes.stream()
                .filter(node ->
                        samples.get(node).subMap(fromTick, true, toTick, true).isEmpty())
                .mapToObj(setup.names()::get)
                .findFirst();
    }

    record Range(double low, double high) {
        boolean holds(double value, double slack) {
            return value >= low - slack && value <= high + slack;
        }
    }

    /** Where docs/reference/live.md says that any value lies under a budget. */
    Range budgetBound() {
        double width = weighed.getMax() - weighed.getMin();
        // The nodes weigh their readings in another order, which rounds the last digits differently.
        double margin = BUDGET_MARGIN * width + ROUNDING_ULPS * Math.ulp(Math.max(-weighed.getMin(), weighed.getMax()));
        return aggregate.isDifference()
                ? new Range(0, BUDGET_DIFFERENCE * width)
                : new Range(weighed.getMin() - margin, weighed.getMax() + margin);
    }

    /** The sum of the nodes' weighted ranges between two ticks, times their number. */
    double swing(long fromTick, long toTick, BitSet nodes) {
        Range range = range(fromTick, toTick, nodes);
        return (range.high() - range.low()) * nodes.cardinality();
    }

    /** The lowest and the highest average of one reading between two ticks from each node. */
    Range range(long fromTick, long toTick, BitSet nodes) {
        if (aggregate.isDifference()) {
            // While views are mended, it may be taken about the mean of other nodes.
            return new Range(0, width(fromTick, toTick));
        }
        double[] weights = setup.weights(nodes::get);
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
        return new Range(low, high);
    }

    private double of(BitSet nodes, IntToDoubleFunction reading) {
        return TrueValues.of(
                aggregate,
                nodes.stream().toArray(),
                setup.weights(nodes::get),
                node -> new double[] {reading.applyAsDouble(node)},
                1)[0];
    }

    /**
     * From the lowest to the highest reading of any node between two ticks. In a sum, each counts m times, and a gap as
     * 0.
     */
    double width(long fromTick, long toTick) {
        DoubleSummaryStatistics seen = samples.stream()
                .flatMap(taken -> taken.subMap(fromTick, true, toTick, true).values().stream())
                .mapToDouble(Double::doubleValue)
                .summaryStatistics();
        return aggregate.isSum()
                ? setup.nodes() * (Math.max(0, seen.getMax()) - Math.min(0, seen.getMin()))
                : seen.getMax() - seen.getMin();
    }
}
