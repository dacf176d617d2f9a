package io.meanmesh.simulator;

import io.meanmesh.averaging.aggregate.Aggregate;
import io.meanmesh.averaging.frame.NodeSet;
import io.meanmesh.averaging.signal.Vectors;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.coordinator.run.QuantityResult;
import io.meanmesh.coordinator.run.Roster;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.coordinator.run.Telemetry;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Collects what agents read, held and sent under live plans, and scores it. Nothing here flows back to agents or
 * coordinator.
 */
final class LiveTruth {
    private final RunSetup setup;
    private final Aggregate aggregate;

    private final HeldBlocks[] blocks;

    /** Each node's index in the run's setup, by its number in the latest live plan. */
    private final Map<Integer, Integer> indices = new HashMap<>();

    /** Each node's last reading before the next stretch. */
    private final double[] lastReadings;

    /** By the block in which they were sent. Receivers are numbered as in the live plan. */
    private SortedMap<Long, List<Telemetry.Message>> corrections = new TreeMap<>();

    LiveTruth(RunSetup setup, Aggregate aggregate) {
        this.aggregate = aggregate;
        this.setup = setup;
        lastReadings = Vectors.filled(setup.nodes(), Double.NaN);
        blocks = Stream.generate(HeldBlocks::new).limit(setup.nodes()).toArray(HeldBlocks[]::new);
    }

    HeldBlocks blocksOf(int node) {
        return blocks[node];
    }

    synchronized void planned(int node, int number) {
        indices.put(number, node);
    }

    synchronized void corrected(long block, int node, int receiver, long bits) {
        corrections.computeIfAbsent(block, key -> new ArrayList<>()).add(new Telemetry.Message(node, receiver, bits));
    }

    /** The corrections sent since this was last asked, by block, and in the order of their senders. */
    synchronized SortedMap<Long, List<Telemetry.Message>> takeCorrections() {
        SortedMap<Long, List<Telemetry.Message>> taken = corrections;
        corrections = new TreeMap<>();
        for (List<Telemetry.Message> messages : taken.values()) {
            messages.removeIf(message -> !indices.containsKey(message.to()));
            messages.sort(Comparator.comparingInt(Telemetry.Message::from));
            messages.replaceAll(message -> new Telemetry.Message(message.from(), index(message.to()), message.bits()));
        }
        return taken;
    }

    /**
     * Each estimate is scored against the average of its own contributors. One that has died and is not yet dropped
     * counts with its last reading.
     */
    synchronized ScoredQuantity score(BlockSlot slot, QuantityResult stretch) {
        List<double[]> readings = new ArrayList<>();
        List<double[]> estimates = new ArrayList<>();
        for (int node = 0; node < setup.nodes(); node++) {
            readings.add(carryForward(node, blocks[node].readings(slot)));
            estimates.add(blocks[node].estimates(slot));
        }
        Set<String> names = Set.copyOf(stretch.contributors());
        NodeSet recorded = NodeSet.of(indices.keySet().stream()
                .mapToInt(Integer::intValue)
                .filter(number -> names.contains(setup.names().get(index(number)))
                        || names.contains(Roster.unknownName(number))));
        Map<NodeSet, double[]> averages = new HashMap<>();
        Function<NodeSet, double[]> average = set -> averages.computeIfAbsent(set, key -> average(key, readings));
        double[] truth = average.apply(recorded);
        Map<Integer, double[]> ownTruths = new HashMap<>();
        SquaredErrors errors = new SquaredErrors();
        for (int node = 0; node < setup.nodes(); node++) {
            double[] own = blocks[node].truth(slot, recorded, average);
            if (!Arrays.equals(own, truth)) {
                ownTruths.put(node, own);
            }
            errors.add(estimates.get(node), own);
            blocks[node].dropUpTo(slot.endTick());
        }
        return errors.count == 0 && names.isEmpty()
                ? ScoredQuantity.unscored(stretch)
                : new ScoredQuantity(stretch, estimates, truth, ownTruths, errors.sum / errors.count, aggregate);
    }

    /** Of the samples that have both an estimate and a true value. */
    private final class SquaredErrors {
        double sum;
        long count;

        void add(double[] estimate, double[] truth) {
            for (int i = 0; i < truth.length; i++) {
                double error = aggregate.error(estimate[i], truth[i]);
                sum += Double.isNaN(error) ? 0 : error * error;
                count += Double.isNaN(error) ? 0 : 1;
            }
        }
    }

    private double[] carryForward(int node, double[] readings) {
        for (int i = 0; i < readings.length; i++) {
            lastReadings[node] = Double.isNaN(readings[i]) ? lastReadings[node] : readings[i];
            readings[i] = lastReadings[node];
        }
        return readings;
    }

    private double[] average(NodeSet numbers, List<double[]> readings) {
        BitSet nodes = new BitSet();
        numbers.stream().map(this::index).forEach(nodes::set);
        return TrueValues.of(
                aggregate, nodes.stream().toArray(), setup.weights(nodes::get), readings::get, readings.get(0).length);
    }

    private int index(int number) {
        return Objects.requireNonNull(indices.get(number));
    }
}
