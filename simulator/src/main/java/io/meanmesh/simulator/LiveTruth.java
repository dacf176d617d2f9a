package io.meanmesh.simulator;

import io.meanmesh.coordinator.run.BlockResult;
import io.meanmesh.coordinator.run.BlockSlot;
import io.meanmesh.coordinator.run.RunPlan;
import io.meanmesh.coordinator.run.Telemetry;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;

/**
 * Collects what agents read, held and sent under live plans, and scores it. Nothing here flows back to agents or
 * coordinator.
 */
final class LiveTruth {
    private final RunPlan plan;

    /** For each node, the blocks that have not been scored, oldest first. */
    private final List<Deque<Held>> blocks = new ArrayList<>();

    /** Each node's index in the run's plan, by its number in the latest live plan. */
    private final Map<Integer, Integer> indices = new HashMap<>();

    /** Receivers are numbered as in the live plan. */
    private List<Telemetry.Message> corrections = new ArrayList<>();

    private record Held(long firstTick, double[] readings, double[] estimate) {
        long endTick() {
            return firstTick + readings.length;
        }
    }

    LiveTruth(RunPlan plan) {
        this.plan = plan;
        plan.names().forEach(name -> blocks.add(new ArrayDeque<>(1)));
    }

    synchronized void held(int node, long firstTick, double[] readings, double[] estimate) {
        blocks.get(node).add(new Held(firstTick, readings, estimate));
    }

    synchronized void planned(int node, int number) {
        indices.put(number, node);
    }

    synchronized void corrected(int node, int receiver, long bits) {
        corrections.add(new Telemetry.Message(node, receiver, bits));
    }

    /** The corrections sent since this was last asked. */
    synchronized List<Telemetry.Message> takeCorrections() {
        List<Telemetry.Message> taken = corrections;
        corrections = new ArrayList<>();
        taken.removeIf(message -> !indices.containsKey(message.to()));
        taken.replaceAll(message -> new Telemetry.Message(
                message.from(), Objects.requireNonNull(indices.get(message.to())), message.bits()));
        return taken;
    }

    /**
     * The truth is the average of the readings that the stretch's contributors took. A node that has died took none.
     */
    synchronized ScoredBlock score(BlockResult stretch) {
        Set<String> contributors = Set.copyOf(stretch.contributors());
        List<double[]> readings = new ArrayList<>();
        List<double[]> estimates = new ArrayList<>();
        for (int node = 0; node < plan.nodes(); node++) {
            readings.add(gather(node, stretch.slot(), Held::readings));
            estimates.add(gather(node, stretch.slot(), Held::estimate));
            Deque<Held> held = blocks.get(node);
            while (!held.isEmpty() && held.element().endTick() <= stretch.slot().endTick()) {
                held.remove();
            }
            if (!contributors.contains(plan.names().get(node))) {
                Arrays.fill(readings.get(node), Double.NaN);
            }
        }
        if (contributors.isEmpty()) {
            return new ScoredBlock(stretch, List.of(), new double[0], Double.NaN);
        }
        double[] truth = average(readings, stretch.length());
        double sum = 0;
        long count = 0;
        for (double[] estimate : estimates) {
            for (int i = 0; i < truth.length; i++) {
                double error = estimate[i] - truth[i];
                sum += Double.isNaN(error) ? 0 : error * error;
                count += Double.isNaN(error) ? 0 : 1;
            }
        }
        return new ScoredBlock(stretch, estimates, truth, sum / count);
    }

    private double[] average(List<double[]> readings, int length) {
        double[] average = new double[length];
        BitSet weighed = null;
        double[] weights = {};
        for (int i = 0; i < length; i++) {
            BitSet present = new BitSet();
            for (int node = 0; node < plan.nodes(); node++) {
                present.set(node, !Double.isNaN(readings.get(node)[i]));
            }
            weights = present.equals(weighed) ? weights : plan.weights(present::get);
            weighed = present;
            average[i] = present.isEmpty() ? Double.NaN : 0;
            for (int node = present.nextSetBit(0); node >= 0; node = present.nextSetBit(node + 1)) {
                average[i] += weights[node] * readings.get(node)[i];
            }
        }
        return average;
    }

    /** A block that a new plan did again is here twice, and the later one counts. */
    private double[] gather(int node, BlockSlot slot, Function<Held, double[]> part) {
        double[] values = new double[slot.length()];
        Arrays.fill(values, Double.NaN);
        for (Held held : blocks.get(node)) {
            if (held.firstTick() >= slot.endTick()) {
                break;
            }
            long from = Math.max(slot.firstTick(), held.firstTick());
            long to = Math.min(slot.endTick(), held.endTick());
            if (from < to) {
                System.arraycopy(
                        part.apply(held),
                        (int) (from - held.firstTick()),
                        values,
                        (int) (from - slot.firstTick()),
                        (int) (to - from));
            }
        }
        return values;
    }
}
