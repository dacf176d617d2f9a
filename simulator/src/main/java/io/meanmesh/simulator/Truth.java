package io.meanmesh.simulator;

import io.meanmesh.agent.node.EstimateListener;
import io.meanmesh.averaging.aggregate.Aggregate;
import io.meanmesh.averaging.frame.Attendance;
import io.meanmesh.averaging.quantity.Quantities;
import io.meanmesh.averaging.signal.Vectors;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.QuantityResult;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.coordinator.run.Telemetry;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Collects what the agents read and concluded of one quantity, and scores it. Nothing here flows back to agents or
 * coordinator.
 */
final class Truth {
    private static final double[] ABSENT = {};

    private final RunSetup setup;
    private final Aggregate aggregate;
    private final LiveTruth live;
    private final AtomicReferenceArray<EstimateListener.@Nullable Result> results;

    Truth(RunSetup setup, Aggregate aggregate) {
        this.aggregate = aggregate;
        this.setup = setup;
        live = new LiveTruth(setup, aggregate);
        results = new AtomicReferenceArray<>(setup.nodes());
    }

    /** @param all the truths of all quantities, of which this is one */
    EstimateListener listener(int node, List<Truth> all, Consumer<Throwable> onFailure) {
        HeldBlocks blocks = live.blocksOf(node);
        return new EstimateListener() {
            @Override
            public EstimateListener of(Quantities quantities, int quantity) {
                return all.get(quantity).listener(node, all, onFailure);
            }

            @Override
            public void closed(Result result) {
                results.set(node, result);
            }

            @Override
            public void held(long firstTick, double[] readings, double[] estimate, Attendance attendance) {
                blocks.add(firstTick, readings, estimate, attendance);
            }

            @Override
            public boolean followsCurrent() {
                return false;
            }

            @Override
            public void failed(Throwable cause) {
                onFailure.accept(cause);
            }

            @Override
            public void planned(int number) {
                all.forEach(truth -> truth.live.planned(node, number));
            }

            @Override
            public void corrected(long block, int to, long bits) {
                live.corrected(block, node, to, bits);
            }
        };
    }

    /** The corrections that nodes have sent under a live plan since this was last asked, by block. */
    SortedMap<Long, List<Telemetry.Message>> takeCorrections() {
        return live.takeCorrections();
    }

    ScoredQuantity score(BlockResult block, QuantityResult part) {
        if (block.settings().isLive()) {
            return live.score(block.slot(), part);
        }
        if (part.contributors().isEmpty()) {
            return ScoredQuantity.unscored(part);
        }
        Set<String> members = block.members().size() == setup.nodes() ? null : Set.copyOf(block.members());
        Map<Integer, EstimateListener.Result> nodes = new TreeMap<>();
        for (int node = 0; node < setup.nodes(); node++) {
            if (members == null || members.contains(setup.names().get(node))) {
                nodes.put(node, Objects.requireNonNull(results.getAndSet(node, null)));
            }
        }
        Set<String> contributors = part.contributors().size() == setup.nodes() ? null : Set.copyOf(part.contributors());
        IntPredicate contributes = node ->
                contributors == null || contributors.contains(setup.names().get(node));
        double[] average = TrueValues.of(
                aggregate,
                nodes.keySet().stream()
                        .mapToInt(Integer::intValue)
                        .filter(contributes)
                        .toArray(),
                setup.weights(contributes),
                node -> Objects.requireNonNull(nodes.get(node)).readings().values(),
                block.length());
        List<double[]> estimates = new ArrayList<>(Collections.nCopies(setup.nodes(), ABSENT));
        double sum = 0;
        for (Map.Entry<Integer, EstimateListener.Result> node : nodes.entrySet()) {
            estimates.set(node.getKey(), node.getValue().estimate());
            sum += Vectors.squaredDistance(node.getValue().estimate(), average);
        }
        return new ScoredQuantity(part, estimates, average, Map.of(), sum / nodes.size() / block.length(), aggregate);
    }
}
