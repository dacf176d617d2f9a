package io.meanmesh.datasets.replay;

import io.meanmesh.datasets.shape.Doubt;
import io.meanmesh.datasets.shape.InputReader;
import io.meanmesh.datasets.shape.NodeReadings;
import io.meanmesh.datasets.shape.ValidatedReadings;
import io.meanmesh.datasets.table.Phrases;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * How an input is understood.
 *
 * @param setAside by column, the reason
 * @param columns a value of {@code --columns} that picks the largest group of like nodes; empty if all are alike
 * @param refusal why it would not be averaged as it is; empty if it would
 */
public record Inspection(
        String summary,
        List<Node> nodes,
        Map<String, String> setAside,
        List<Doubt> doubts,
        String columns,
        String refusal) {
    private static final int MAX_NAMED = 5;

    /** One node's readings. The figures are NaN if it has none. */
    public record Node(String name, String unit, double min, double max, double deviation, long missing) {}

    static Inspection of(InputReader input, ValidatedReadings validated) {
        List<Doubt> doubts = new ArrayList<>(input.doubts());
        List<NodeGroups.Group> groups = List.of();
        String refusal = "";
        for (int quantity = 0; quantity < validated.quantities() && groups.isEmpty(); quantity++) {
            NodeGroups nodes = new NodeGroups(validated.names(), validated.of(quantity));
            groups = nodes.byUnit();
            refusal = groups.isEmpty()
                    ? ""
                    : input.name() + ": the nodes have different units, and cannot be averaged together. Keep one: "
                            + NodeGroups.advice(groups);
            groups = groups.isEmpty() ? nodes.byKind() : groups;
        }
        if (refusal.isEmpty() && !groups.isEmpty()) {
            String odd = groups.get(groups.size() - 1).pattern();
            boolean alone = groups.size() == 2
                    && groups.get(1).isByLevel()
                    && validated.names().contains(odd);
            doubts.add(new Doubt(
                    alone ? odd : "",
                    "The nodes seem to measure different things, and are all averaged together. Keep one kind: "
                            + NodeGroups.advice(groups)));
        }
        List<Node> nodes = new ArrayList<>();
        Map<String, List<NodeReadings.Special>> suspects = new LinkedHashMap<>();
        for (int index = 0; index < validated.width(); index++) {
            String name = validated.names().get(index / validated.quantities());
            NodeReadings readings = validated.readings().get(index);
            DoubleSummaryStatistics range = readings.range();
            nodes.add(new Node(
                    name,
                    readings.unit(),
                    range.getCount() == 0 ? Double.NaN : range.getMin(),
                    range.getCount() == 0 ? Double.NaN : range.getMax(),
                    readings.deviation(),
                    validated.stats().length() - validated.stats().presentCounts()[index]));
            readings.specials().stream()
                    .filter(special -> !special.isMissing())
                    .forEach(special -> suspects.computeIfAbsent(name, key -> new ArrayList<>())
                            .add(special));
        }
        doubts.addAll(doubtSpecials(suspects));
        return new Inspection(
                input.summary(validated),
                nodes,
                input.unused(),
                doubts,
                groups.isEmpty() ? "" : groups.get(0).pattern(),
                refusal);
    }

    /** One for each of the first few nodes, all with the same advice. */
    private static List<Doubt> doubtSpecials(Map<String, List<NodeReadings.Special>> suspects) {
        String all = suspects.values().stream()
                .flatMap(List::stream)
                .map(special -> Phrases.number(special.value()))
                .distinct()
                .collect(Collectors.joining(","));
        String more = suspects.size() > MAX_NAMED ? " " + suspects.size() + " nodes have such readings." : "";
        return suspects.entrySet().stream()
                .limit(MAX_NAMED)
                .map(node -> new Doubt(
                        node.getKey(),
                        "Node " + node.getKey() + " reads "
                                + node.getValue().stream()
                                        .map(special -> Phrases.number(special.value()) + " ("
                                                + Phrases.count(special.count(), "time") + ")")
                                        .collect(Collectors.joining(" and "))
                                + ", far from the other readings, and that is averaged." + more
                                + " If such numbers stand for faults, give --missing=" + all + "."))
                .toList();
    }
}
