package io.meanmesh.coordinator.verify;

import io.meanmesh.averaging.quantity.Quantity;
import io.meanmesh.coordinator.run.Accuracy;
import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.QuantityResult;
import io.meanmesh.coordinator.run.RunSetup;
import io.meanmesh.coordinator.run.Verified;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** Works out one quantity's true errors in one block. */
final class QuantityScore {
    private final Evidence evidence;
    private final BlockResult block;
    private final Quantity quantity;
    private final QuantityResult result;

    /** The aggregate of the contributors' readings; NaN where one of them has sent none. */
    private final double[] truth;

    /** For each sample: the largest error of any node, and the longest that one took to settle. */
    private final double[] worstErrors;

    private final double[] delays;
    private final Map<String, Double> errors = new LinkedHashMap<>();
    private final DoubleSummaryStatistics all = new DoubleSummaryStatistics();

    QuantityScore(Evidence evidence, RunSetup setup, BlockResult block, int index) {
        this.evidence = evidence;
        this.block = block;
        quantity = setup.quantities().get(index);
        result = block.quantities().get(index);
        truth = truth(setup, setup.quantities().sensedIndex(index));
        worstErrors = new double[truth.length];
        delays = new double[truth.length];
        block.members().stream()
                .filter(node -> quantity.includes(setup.zones().getOrDefault(node, "")))
                .forEach(this::addNode);
    }

    private double[] truth(RunSetup setup, int sensed) {
        List<String> nodes = result.contributors();
        Set<String> present = Set.copyOf(nodes);
        double[] bySetup = setup.weights(node -> present.contains(setup.names().get(node)));
        double[] weights = nodes.stream()
                .mapToInt(setup.names()::indexOf)
                .mapToDouble(node -> node < 0 ? Double.NaN : bySetup[node])
                .toArray();
        List<double[]> readings = nodes.stream()
                .map(node -> evidence.readings(node, sensed, block.slot()))
                .toList();
        return IntStream.range(0, block.length())
                .mapToObj(sample ->
                        readings.stream().mapToDouble(own -> own[sample]).toArray())
                .mapToDouble(sample ->
                        sample.length == 0 ? Double.NaN : quantity.aggregate().exact(sample, weights))
                .toArray();
    }

    private void addNode(String node) {
        double[] estimates = evidence.estimates(node, quantity.name(), block.slot());
        double[] ownDelays = evidence.delays(node, quantity.name(), block.slot());
        for (int i = 0; i < truth.length; i++) {
            // A node that sends nothing holds no step up, but one that has no answer does.
            if (!Double.isNaN(ownDelays[i])) {
                double error = Math.abs(quantity.aggregate().error(estimates[i], truth[i]));
                worstErrors[i] = Math.max(worstErrors[i], Double.isNaN(error) ? Double.POSITIVE_INFINITY : error);
                delays[i] = Math.max(delays[i], ownDelays[i]);
            }
        }
        DoubleSummaryStatistics own = squaredErrors(estimates);
        if (own.getCount() > 0) {
            errors.put(node, Math.sqrt(own.getAverage()));
            all.combine(own);
        }
    }

    private DoubleSummaryStatistics squaredErrors(double[] values) {
        return IntStream.range(0, values.length)
                .mapToDouble(i -> quantity.aggregate().error(values[i], truth[i]))
                .map(error -> error * error)
                .filter(Double::isFinite)
                .summaryStatistics();
    }

    /** @param steps has had the samples before this block */
    Verified.Part finish(StepTimer steps) {
        List<Double> settled = new ArrayList<>();
        for (int i = 0; i < truth.length && block.settings().isLive(); i++) {
            steps.add(
                            new StepTimer.Sample(block.slot().firstTick() + i, truth[i], worstErrors[i], delays[i]),
                            quantity,
                            block.slot().intervalNanos() / 1e9)
                    .ifPresent(settled::add);
        }
        double[] average = result.average();
        DoubleSummaryStatistics stored = squaredErrors(average == null ? new double[0] : average);
        return all.getCount() == 0 || stored.getCount() == 0
                ? Verified.Part.NONE
                : new Verified.Part(
                        (int) stored.getCount(), new Accuracy(all.getAverage(), stored.getAverage()), errors, settled);
    }
}
