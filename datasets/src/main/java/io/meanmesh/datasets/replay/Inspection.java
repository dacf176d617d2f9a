package io.meanmesh.datasets.replay;

import io.meanmesh.datasets.shape.Cluster;
import io.meanmesh.datasets.shape.Doubt;
import io.meanmesh.datasets.shape.InputReader;
import io.meanmesh.datasets.shape.NodeReadings;
import io.meanmesh.datasets.shape.ValidatedReadings;
import io.meanmesh.datasets.table.Names;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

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

    /** One node's readings. The figures are NaN if it has none. */
    public record Node(String name, String unit, double min, double max, double deviation, long missing) {}

    static Inspection of(InputReader input, ValidatedReadings validated) {
        List<Doubt> doubts = new ArrayList<>(input.doubts());
        List<String> recurring = input.recurringColumns();
        List<NodeGroups.Group> groups = List.of();
        String refusal = "";
        if (recurring.size() > 1) {
            String found = "columns " + Names.list(recurring)
                    + " recur in the sensors' files, so they seem to be different quantities";
            String advice = " Keep one, as with --columns " + Names.quoteForShell(recurring.get(0)) + ".";
            // Probes that are only numbered may well be alike, and so may columns that the user has chosen.
            if (input.keepsAllColumns()
                    && recurring.stream().map(Names::stem).distinct().count() > 1) {
                refusal = input.name() + ": the " + found + "." + advice;
            } else {
                doubts.add(new Doubt("", "The " + found + ". They are all averaged together." + advice));
            }
        }
        for (int quantity = 0; quantity < validated.quantities() && groups.isEmpty() && refusal.isEmpty(); quantity++) {
            NodeGroups nodes = new NodeGroups(validated.names(), validated.of(quantity));
            groups = nodes.byUnit();
            refusal = groups.isEmpty()
                    ? ""
                    : input.name() + ": the nodes have different units, and cannot be averaged together. Keep one: "
                            + NodeGroups.advice(groups);
            groups = groups.isEmpty() ? nodes.byKind() : groups;
        }
        if (refusal.isEmpty() && !groups.isEmpty() && recurring.size() <= 1) {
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
        Cluster usual = new Cluster();
        for (int index = 0; index < validated.width(); index++) {
            String name = validated.names().get(index / validated.quantities());
            NodeReadings readings = validated.readings().get(index);
            Cluster all = readings.all();
            usual.addAll(readings.usual());
            nodes.add(new Node(
                    name,
                    readings.unit(),
                    all.count() == 0 ? Double.NaN : all.min(),
                    all.count() == 0 ? Double.NaN : all.max(),
                    readings.usual().deviation(),
                    validated.stats().length() - validated.stats().presentCounts()[index]));
        }
        for (int quantity = 0; quantity < validated.quantities(); quantity++) {
            doubts.addAll(WildReadings.doubts(validated.names(), validated.of(quantity), usual));
        }
        return new Inspection(
                input.summary(validated),
                nodes,
                input.unused(),
                doubts,
                recurring.size() > 1
                        ? recurring.get(0)
                        : groups.isEmpty() ? "" : groups.get(0).pattern(),
                refusal);
    }
}
