package io.meanmesh.datasets.replay;

import io.meanmesh.datasets.shape.Cluster;
import io.meanmesh.datasets.shape.Doubt;
import io.meanmesh.datasets.shape.NodeReadings;
import io.meanmesh.datasets.table.Phrases;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Tells of readings that lie far from their node's others, and finds the option that leaves just those out. */
final class WildReadings {
    private static final int MAX_NAMED = 5;

    /** The advised range leaves at least this much room, so that it still serves for a colder day's file. */
    private static final double MIN_ROOM = 20;

    private WildReadings() {}

    /**
     * A doubt for each of the first few nodes, all with the same advice.
     *
     * @param allUsual the usual readings of every quantity, since the options apply to all
     */
    static List<Doubt> doubts(List<String> names, List<NodeReadings> nodes, Cluster allUsual) {
        List<Integer> odd = IntStream.range(0, nodes.size())
                .filter(node -> !nodes.get(node).wild().isEmpty())
                .boxed()
                .toList();
        String more = odd.size() > MAX_NAMED ? " " + odd.size() + " nodes have such readings." : "";
        List<Cluster> wild =
                nodes.stream().flatMap(node -> node.wild().stream()).toList();
        return odd.stream()
                .limit(MAX_NAMED)
                .map(node -> new Doubt(
                        names.get(node),
                        "Node " + names.get(node) + " reads "
                                + nodes.get(node).wild().stream()
                                        .map(WildReadings::describe)
                                        .collect(Collectors.joining(" and "))
                                + ", far from the other readings, and that is averaged." + more
                                + " If such numbers are faults, " + advice(wild, allUsual) + "."))
                .toList();
    }

    private static String describe(Cluster wild) {
        return Phrases.number(wild.min()) + (wild.min() == wild.max() ? "" : " to " + Phrases.number(wild.max())) + " ("
                + (wild.count() == 1 ? "" : Phrases.count(wild.count(), "time") + ", first in ") + wild.place() + ")";
    }

    private static String advice(List<Cluster> wild, Cluster usual) {
        List<String> options = new ArrayList<>();
        double gap = wild.stream().mapToDouble(usual::distance).min().orElseThrow();
        if (gap > 0) {
            // Rounding outwards adds less than this room again, so the range ends short of the nearest wild reading.
            double room = Math.min(gap / 3, Math.max(MIN_ROOM, usual.max() - usual.min()));
            int decimals = -(int) Math.floor(Math.log10(room));
            options.add("--valid-range=" + round(usual.min() - room, decimals, RoundingMode.FLOOR) + ".."
                    + round(usual.max() + room, decimals, RoundingMode.CEILING));
        }
        List<String> numbers =
                wild.stream().map(each -> Phrases.number(each.min())).distinct().toList();
        if (numbers.size() <= MAX_NAMED && wild.stream().allMatch(each -> each.min() == each.max())) {
            options.add("--missing=" + String.join(",", numbers));
        }
        return options.isEmpty()
                ? "read this node or quantity alone, with a --valid-range"
                : "give " + String.join(", or ", options);
    }

    private static String round(double value, int decimals, RoundingMode mode) {
        return BigDecimal.valueOf(value).setScale(decimals, mode).toPlainString();
    }
}
