package io.meanmesh.averaging.frame;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;

/**
 * Whose readings are in each sample of a block, for a subtree or for the whole network.
 *
 * @param runs in order, the first starting at sample 0
 */
public record Attendance(List<Run> runs) {
    public static final Attendance NOBODY = new Attendance(List.of(new Run(0, NodeSet.EMPTY, 0)));

    /** From a sample of the block on, these nodes contribute, with this weight in all. */
    public record Run(int start, NodeSet nodes, double weight) {}

    /** One node's, from whether it contributes and its weight at each sample. */
    public static Attendance of(int node, IntPredicate contributes, double[] weights) {
        List<Run> runs = new ArrayList<>(1);
        for (int i = 0; i < weights.length; i++) {
            if (i == 0 || contributes.test(i) != contributes.test(i - 1)) {
                runs.add(new Run(i, contributes.test(i) ? NodeSet.range(node, node + 1) : NodeSet.EMPTY, weights[i]));
            }
        }
        return new Attendance(runs);
    }

    /** That of disjoint parts together. */
    public static Attendance union(List<Attendance> parts) {
        if (parts.size() == 1) {
            return parts.get(0);
        }
        int[] starts = parts.stream()
                .flatMap(part -> part.runs.stream())
                .mapToInt(Run::start)
                .distinct()
                .sorted()
                .toArray();
        List<Run> runs = new ArrayList<>(starts.length);
        for (int start : starts) {
            List<Run> at = parts.stream().map(part -> part.at(start)).toList();
            runs.add(new Run(
                    start,
                    NodeSet.toggle(at.stream().map(Run::nodes).toList()),
                    at.stream().mapToDouble(Run::weight).sum()));
        }
        return new Attendance(runs);
    }

    /** The run that a sample is in. */
    public Run at(int sample) {
        int low = 0;
        for (int high = runs.size(); high - low > 1; ) {
            int middle = (low + high) / 2;
            if (runs.get(middle).start() <= sample) {
                low = middle;
            } else {
                high = middle;
            }
        }
        return runs.get(low);
    }

    public Run last() {
        return runs.get(runs.size() - 1);
    }

    /** What the next block is taken to have: this one's last run throughout. */
    Attendance continued() {
        return runs.size() == 1 ? this : new Attendance(List.of(new Run(0, last().nodes(), last().weight())));
    }

    double[] weights(int length) {
        double[] weights = new double[length];
        Arrays.setAll(weights, i -> at(i).weight());
        return weights;
    }
}
